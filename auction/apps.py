from importlib import import_module

from django.apps import AppConfig


class AuctionConfig(AppConfig):
    name = "auction"

    def ready(self) -> None:
        import_module("auction.tabs")  # This app's `navigation` is the registry itself.
