from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class BackboneConfig(AppConfig):
    name = "backbone"

    def ready(self) -> None:
        # Importing these registers each app's jobs and tickers, event receivers, and tabs.
        for module in ("tasks", "receivers", "navigation"):
            autodiscover_modules(module)
