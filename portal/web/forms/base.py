"""A form that becomes a command, and shows the refusal if there is one."""

from collections.abc import Callable, Sequence
from datetime import datetime
from hashlib import sha256
from typing import Any, ClassVar
from uuid import uuid4

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext
from pydantic import ValidationError

from clearing.commands import Command, Result, submit
from clearing.commands.path.terms import problems
from clearing.rules.calendars import MOSCOW
from clearing.rules.refusals import Refusal
from portal.web.access import Visit
from portal.web.forms.choices import Choices, trade_accounts, usable_trade_accounts
from portal.web.long_select import LongSelect
from portal.web.shell import show
from portal.web.suggestions import MOST_LISTED, UNKNOWN_CODE, Kind, SuggestedInput, typed_choice


class PortalForm(forms.Form):
    def __init__(self, visit: Visit, **kwargs: Any) -> None:
        self.visit = visit
        if visit.method == "POST":
            kwargs = {"data": visit.POST, "files": visit.FILES} | kwargs
        super().__init__(label_suffix="", **kwargs)
        self.prepare()

    def prepare(self) -> None:
        """Fits the fields to the visitor."""

    def offer_choices(self, name: str, choices: list[Any]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        if type(field.widget) is forms.Select:
            field.widget = LongSelect(field.widget.attrs)
            field.widget.is_required = field.required
        field.choices = choices

    def offer_trade_accounts(self, *names: str) -> None:
        listed = trade_accounts(self.visit)
        for name in names or ["trade_account"]:
            self.offer_choices(name, listed)
            self.suggest_if_many(name, listed, "trade-accounts", usable_trade_accounts(self.visit))

    def suggest_if_many(
        self, name: str, listed: Choices, kind: Kind, rows: QuerySet[Any], always: Sequence[tuple[str, str]] = ()
    ) -> None:
        """If `listed` is only the first of the `rows`, the field is typed into. It begins as a list would."""
        if len(listed) > MOST_LISTED:
            field = self.fields[name]
            field.widget, field.initial = SuggestedInput(kind, always), listed[0][0]
            field.error_messages["invalid_choice"] = UNKNOWN_CODE
            self.offer_choices(name, [listed[0], *always, *typed_choice(rows, self.data.get(name))])


class CommandForm(PortalForm):
    """Its fields are named as the command's terms; `fixed` holds those that the address gives."""

    command: ClassVar[type[Command]]
    fields_of_terms: ClassVar[dict[str, str]] = {}  # where they are named otherwise

    def __init__(self, visit: Visit, fixed: dict[str, Any] | None = None, **kwargs: Any) -> None:
        self.fixed = fixed or {}
        self.refusal: Refusal | None = None
        self.is_repeat = False
        self.nonce = uuid4().hex
        super().__init__(visit, **kwargs)

    def terms(self) -> dict[str, Any]:
        return self.fixed | {
            name: value for name, value in self.cleaned_data.items() if name in self.command.model_fields
        }

    def today_at(self, name: str) -> datetime | None:
        """The moment that a field's time of day stands for."""
        given = self.cleaned_data.get(name)
        return datetime.combine(self.visit.present.today, given, MOSCOW) if given else None

    def make(self) -> Command:
        return self.command.model_validate(self.terms())

    def build(self) -> Command | None:
        """None if the input is malformed, which the form then shows."""
        if not self.is_valid():
            return None
        try:
            return self.make()
        except ValidationError as error:
            for term, problem in problems(error):
                field = self.fields_of_terms.get(term, term)
                self.add_error(field if field in self.fields else None, f"{problem[0].upper()}{problem[1:]}.")
            return None

    def send(self) -> Result | None:
        """The command's result; or None, if the form must be shown."""
        if (command := self.build()) is None:
            return None
        answer = submit(command, self.visit.caller.login, self._key(command))
        self.refusal, self.is_repeat = answer.refusal, answer.is_repeat
        return None if answer.refusal else answer.result

    def confirm(self, done: str) -> None:
        if self.is_repeat:
            done = gettext("This form had been sent already, so it was not done twice.") + f" {done}"
        messages.success(self.visit, done)

    def _key(self, command: Command) -> str:
        """A form sent twice acts once; one that was gone back to and changed is a new request."""
        nonce = self.data.get("nonce") or self.nonce
        return "form " + sha256(f"{nonce} {command.verb} {command.model_dump_json()}".encode()).hexdigest()[:32]


def form_page(
    form: CommandForm, *, done: str | Callable[[Result], str], to: str, **context: object
) -> HttpResponseBase:
    """The template takes `title` and `button`, and perhaps `lead`, `holdings` and `dues`."""
    if (result := form.send()) is not None:
        form.confirm(done(result) if callable(done) else done)
        return redirect(to)
    return show(form.visit, "form", {"form": form, "cancel": to, **context})
