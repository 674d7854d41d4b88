from django.apps import AppConfig


class BaselineConfig(AppConfig):
    name = "benchmarks.baseline"

    def ready(self) -> None:
        from benchmarks.baseline.tasks import tell_each
        from downtick.celery import app

        app.register_task(tell_each)
