from django.apps import AppConfig


class PortalConfig(AppConfig):
    name = "kcportal.portal"
