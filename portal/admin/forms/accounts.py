"""Opening, flagging, blocking and closing accounts (CR 6)."""

from collections.abc import Sequence
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.commands import Command
from clearing.commands.accounts import AddAccount, AddTradeAccount, CloseAccount, CloseTradeAccount, RenameAccount
from clearing.commands.flags import SetAccountFlag, SetTradeAccountFlag
from clearing.models import Member, SettlementAccount, TradeAccount
from clearing.models.accounts import FlaggedAccount
from clearing.models.labels import FLAGS
from clearing.rules.accounts import ACCOUNT_FLAGS, LOWEST_LEVEL, TRADE_ACCOUNT_FLAGS, Flag
from portal.admin.forms.base import ChangeForm, CommandForm
from portal.admin.forms.fields import RowField, code_field, name_field, switch

MEANINGS = {
    Flag.CONTROL_LIMIT: _("Offers must fit this account's own limit."),
    Flag.NO_UNSECURED_PURCHASES: _("What it pays must be fully covered."),
    Flag.NO_SHORT_SALES: _("What it sells must be fully covered."),
    Flag.BLOCKED: _("Stops offers and withdrawals here and below, and cancels open offers."),
}
_OPEN = SettlementAccount.objects.filter(is_closed=False)


class OpenAccountForm(CommandForm):
    command = AddAccount
    title, button = _("Open a settlement account"), _("Open the account")
    lead = _("Choose a member for level 1, or a parent for level 2 or 3.")
    done = _("{code} is open.")
    sections = {
        _("Level 1"): ["member", "purpose"],
        _("Level 2 or 3"): ["parent", "trading_member", "control_limit"],
    }

    code = code_field(_("Such as ALFA-OWN. It cannot be changed later."))
    name = name_field()
    trade_account = code_field(
        _("A code for its first trade account. Offers need one."), _("Trade account"), required=False
    )
    client = code_field(_("A client's code, if it is kept for one client alone."), _("Client"), required=False)
    member = RowField(
        Member.objects.exclude(category__in=[Member.Category.NONE, Member.Category.PROVIDER]),
        _("Member"),
        required=False,
    )
    purpose = forms.TypedChoiceField(
        label=_("Purpose"), choices=SettlementAccount.Purpose.choices, required=False, empty_value=None
    )
    parent = RowField(_OPEN.filter(level__lt=LOWEST_LEVEL), _("Parent"), required=False)
    trading_member = RowField(
        Member.objects.filter(category=Member.Category.NONE),
        _("Trading member"),
        required=False,
        help_text=_("On level 2: the firm that will run level 3 under it."),
    )
    control_limit = switch(FLAGS[Flag.CONTROL_LIMIT], MEANINGS[Flag.CONTROL_LIMIT], initial=True)

    def terms(self) -> dict[str, Any]:
        """Each level takes only its own section's choices."""
        return super().terms() | ({"purpose": None} if self.cleaned_data["parent"] else {"control_limit": True})

    def clean_trade_account(self) -> str:
        # Its command calls it `code`, which here is another field.
        code: str = self.cleaned_data["trade_account"]
        try:
            return code and AddTradeAccount(code=code, account="").code
        except ValueError:
            raise forms.ValidationError(_("Use Latin letters, digits, and after the first of them . _ -")) from None

    def commands(self) -> Sequence[Command]:
        commands = list(super().commands())
        if code := self.cleaned_data["trade_account"]:
            commands.append(AddTradeAccount(code=code, account=self.cleaned_data["code"]))
        return commands


class OpenTradeAccountForm(CommandForm):
    command = AddTradeAccount
    title, button = _("Open a trade account"), _("Open the account")
    done = _("{code} is open.")

    code = code_field(_("Dealers name it in their offers. It cannot be changed later."))
    account = RowField(_OPEN, _("Settlement account"))
    parent = RowField(
        TradeAccount.objects.filter(is_closed=False, account__level__lt=LOWEST_LEVEL),
        _("Parent trade account"),
        required=False,
        help_text=_("Needed below level 1, if the account above has several."),
    )


class _WhileOpen(CommandForm):
    @classmethod
    def suits(cls, row: FlaggedAccount) -> bool:
        return not row.is_closed


class _FlagsForm(_WhileOpen, ChangeForm):
    """A field for each flag of each party, such as `house_blocked`."""

    flags: ClassVar[Sequence[Flag]]
    sections = {
        _("The house's flags, which the member cannot lift"): [f"house_{flag}" for flag in Flag],
        _("The member's own flags"): [f"member_{flag}" for flag in Flag],
    }

    def prepare(self) -> None:
        for flag in self.flags:
            self.fields[f"house_{flag}"] = switch(FLAGS[flag], MEANINGS[flag], initial=flag in self.row.house_flags)
            self.fields[f"member_{flag}"] = switch(FLAGS[flag], initial=flag in self.row.member_flags)

    def commands(self) -> Sequence[Command]:
        # The house's first: while its flag stands, the member's cannot be lifted.
        return [
            self.command.model_validate(
                self.terms() | {"flag": flag, "on": self.cleaned_data[name], "by_house": party == "house"}
            )
            for party in ("house", "member")
            for flag in self.flags
            if (name := f"{party}_{flag}") in self.changed_data
        ]


class ChangeAccountForm(_FlagsForm):
    command = SetAccountFlag
    row_term = "account"
    flags = ACCOUNT_FLAGS

    name = name_field()

    def prepare(self) -> None:
        super().prepare()
        if not self.caller.may(RenameAccount.power):
            del self.fields["name"]
        if self.row.level == 1:  # always under control (CR 13.11.2)
            del self.fields["house_control_limit"], self.fields["member_control_limit"]

    def commands(self) -> Sequence[Command]:
        if "name" not in self.changed_data:
            return super().commands()
        return [RenameAccount(account=self.row.code, name=self.cleaned_data["name"]), *super().commands()]


class ChangeTradeAccountForm(_FlagsForm):
    command = SetTradeAccountFlag
    row_term = "trade_account"
    flags = TRADE_ACCOUNT_FLAGS


class _CloseForm(_WhileOpen):
    title, button = _("Close the account"), _("Close for good")
    is_drastic = True


class CloseAccountForm(_CloseForm):
    command = CloseAccount
    row_term = "account"
    lead = _("Only an empty account closes. Its trade accounts close with it, and none can be opened again.")
    done = _("{account} is closed.")


class CloseTradeAccountForm(_CloseForm):
    command = CloseTradeAccount
    row_term = "trade_account"
    lead = _("It must have no open offers, and no open trade account under it. It cannot be opened again.")
    done = _("{trade_account} is closed.")
