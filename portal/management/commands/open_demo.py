from typing import Any

from django.core.management.base import BaseCommand, CommandError

from clearing import reactions
from clearing.models import Market
from portal.demo.history import open_demo


class Command(BaseCommand):
    help = "Opens the simulated demo market, with some days of history. Run again, it changes nothing."

    def handle(self, *args: Any, **options: Any) -> None:
        if Market.objects.get().mode == Market.Mode.REAL:
            raise CommandError("This database holds a real market, which is never a demo. Start it with `serve`.")
        with reactions.offline():
            open_demo()
