from importlib import import_module

from django.apps import AppConfig


class EvaluationConfig(AppConfig):
    name = "kcportal.evaluation"

    def ready(self) -> None:
        import_module(f"{self.name}.receivers")
