from django.apps import AppConfig


class CirculationConfig(AppConfig):
    name = "kcportal.circulation"
