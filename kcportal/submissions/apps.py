from django.apps import AppConfig


class SubmissionsConfig(AppConfig):
    name = "kcportal.submissions"

    def ready(self) -> None:
        from .actions import amendments, proposals  # noqa: F401  (they listen to the protocol and to ballots)
