from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate

from . import triggers


class ComparisonsConfig(AppConfig):
    name = "kcportal.comparisons"

    def ready(self) -> None:
        # Django has no other way to run something around every migration.
        pre_migrate.connect(triggers.drop, sender=self)
        post_migrate.connect(triggers.install, sender=self)
