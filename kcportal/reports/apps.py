from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "kcportal.reports"

    def ready(self) -> None:
        from . import receivers  # noqa: F401  (they listen to ballots and to revisions)
