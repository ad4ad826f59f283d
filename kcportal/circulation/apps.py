from django.apps import AppConfig


class CirculationConfig(AppConfig):
    name = "kcportal.circulation"

    def ready(self) -> None:
        from . import receivers  # noqa: F401
