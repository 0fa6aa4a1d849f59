from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from clearing.models import Order
from clearing.queries.market import one_view
from portal.management.opened import check_opened
from portal.proofs.order_record import as_lines, record_of


class Command(BaseCommand):
    help = "Prints the record of one order or offer: its states, trades and commands, and the seals that cover them."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("number", type=int)

    def handle(self, *args: Any, number: int, **options: Any) -> None:
        check_opened()
        with one_view():
            if (order := Order.objects.filter(number=number).first()) is None:
                raise CommandError(f"There is no order {number}. One that was refused has no number: see Refusals.")
            for line in as_lines(record_of(order)):
                self.stdout.write(line)
