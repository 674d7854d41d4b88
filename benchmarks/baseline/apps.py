from importlib import import_module

from django.apps import AppConfig


class BaselineConfig(AppConfig):
    name = "benchmarks.baseline"

    def ready(self) -> None:
        import_module("benchmarks.baseline.tasks")  # Celery learns of the task from its decorator.
