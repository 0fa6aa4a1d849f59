import pkgutil
from importlib import import_module
from importlib.util import find_spec

from django.apps import AppConfig

APPS = ("clearing", "otc", "risk", "reports", "portal")


class PortalConfig(AppConfig):
    name = "portal"

    def ready(self) -> None:
        import_module("portal.celery")
        # Commands, tasks and reactions register themselves when they are imported.
        for package in (f"{app}.{layer}" for app in APPS for layer in ("commands", "tasks")):
            if (spec := find_spec(package)) and spec.submodule_search_locations:
                for module in pkgutil.iter_modules(spec.submodule_search_locations):
                    import_module(f"{package}.{module.name}")
        import_module("portal.messaging")
