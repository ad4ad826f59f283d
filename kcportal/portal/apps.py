from django.apps import AppConfig


class PortalConfig(AppConfig):
    name = "kcportal.portal"

    def ready(self) -> None:
        # Django lets models be imported only now.
        from kcportal.comparisons.later_apps import pass_in

        from .wiring import LATER_APPS

        pass_in(LATER_APPS)
