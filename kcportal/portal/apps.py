from django.apps import AppConfig
from django.db.backends.signals import connection_created

from kcportal.sqlite import queue_writers


class PortalConfig(AppConfig):
    name = "kcportal.portal"

    def ready(self) -> None:
        # Django lets models be imported only now.
        from kcportal.comparisons.later_apps import pass_in

        from .wiring import LATER_APPS

        pass_in(LATER_APPS)
        connection_created.connect(queue_writers)
