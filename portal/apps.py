from importlib import import_module

from django.apps import AppConfig

from portal.modules import modules_of

APPS = ("clearing", "otc", "exchange", "risk", "reports", "portal")


class PortalConfig(AppConfig):
    name = "portal"

    def ready(self) -> None:
        import_module("portal.celery")
        # Commands, tasks and reactions register themselves when they are imported.
        for package in (f"{app}.{layer}" for app in APPS for layer in ("commands", "tasks")):
            modules_of(package)
        import_module("portal.messaging")
        import_module("portal.monitoring.serving")
