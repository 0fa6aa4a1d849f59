import os
import secrets
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError

from clearing import reactions
from clearing.commands import Request, execute
from clearing.commands.logins import AddLogin
from clearing.commands.market import OpenMarket
from clearing.models import Login, Market
from clearing.rules.roles import SYSTEM, Role
from portal.launcher.messages import say
from portal.management.opened import check_version
from portal.monitoring.log_settings import is_json


class Command(BaseCommand):
    help = "Opens an empty, real market with its first operator. Run again, it changes nothing."

    def handle(self, *args: Any, **options: Any) -> None:
        check_version()
        market = Market.objects.get()
        if market.is_simulated:
            raise CommandError("This database holds the demo. Give a real market its own DATABASE_URL.")
        if password := os.environ.get("NOVATE_OPERATOR_PASSWORD", ""):
            try:
                validate_password(password)
            except ValidationError as error:
                raise CommandError(f"NOVATE_OPERATOR_PASSWORD: {' '.join(error.messages)}") from None
        if market.mode == Market.Mode.UNOPENED:
            self._open(os.environ.get("NOVATE_OPERATOR") or "operator")
        # Apart from the commands, so a start that was cut off in between is completed by the next.
        logins = Login.objects.all()[:2]
        if len(logins) == 1 and not logins[0].has_usable_password():
            self._give_password(logins[0], password)

    def _open(self, username: str) -> None:
        try:
            operator = AddLogin(username=username, roles=(Role.OPERATIONS, Role.RISK))
        except ValueError:
            raise CommandError("NOVATE_OPERATOR: use small Latin letters, digits and . _ @ -") from None
        with reactions.offline():
            for answer in execute([Request(OpenMarket(), SYSTEM), Request(operator, SYSTEM)], all_or_nothing=True):
                answer.or_raise()

    def _give_password(self, operator: Login, chosen: str) -> None:
        password = chosen or secrets.token_urlsafe(12)
        operator.set_password(password)
        operator.save(update_fields=["password"])
        if is_json():  # then this stream is kept, and read by others
            how = "the password that you set" if chosen else f"a password chosen by `restore_login {operator.username}`"
            say(f"the first operator signs in as {operator.username} with {how}")
            return
        told = "the password that you set" if chosen else f"the password {password} (it is shown only now)"
        self.stderr.write(f"The first operator signs in as {operator.username} with {told}", style_func=str)
