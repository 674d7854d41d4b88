from django.apps import AppConfig


class DowntickConfig(AppConfig):
    name = "downtick"
    is_wired = False

    def ready(self) -> None:
        from downtick import wiring  # It imports models, which must wait until now.

        if not DowntickConfig.is_wired:  # Django calls this again if a test changes INSTALLED_APPS.
            wiring.connect_apps()
            DowntickConfig.is_wired = True
