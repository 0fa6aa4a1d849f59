"""Opening, renaming and closing accounts, and their flags."""

from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from clearing.commands.accounts import CloseAccount, CloseTradeAccount
from clearing.commands.flags import SetAccountFlag, SetTradeAccountFlag
from clearing.models import SettlementAccount
from clearing.rules.roles import Power
from portal.web.access import ACTION, FORM, Visit, own_or_404, page
from portal.web.actions import act
from portal.web.forms.accounts import OpenAccountForm, OpenTradeAccountForm, RenameAccountForm
from portal.web.forms.base import form_page


@page(power=Power.KEEP_ACCOUNTS, methods=FORM)
def open_account(visit: Visit, code: str) -> HttpResponseBase:
    return form_page(
        OpenAccountForm(visit, {"parent": code}),
        title=gettext("Open an account under {account}").format(account=code),
        lead=gettext("It is your record of a client. Give it a trade account and allocate collateral to it next."),
        button=gettext("Open the account"),
        done=gettext("The account is open."),
        to=reverse("account", args=[code]),
    )


@page(power=Power.KEEP_ACCOUNTS, methods=FORM)
def open_trade_account(visit: Visit, code: str) -> HttpResponseBase:
    return form_page(
        OpenTradeAccountForm(visit, {"account": code}),
        title=gettext("Open a trade account on {account}").format(account=code),
        lead=gettext("Dealers name a trade account with each offer."),
        button=gettext("Open the trade account"),
        done=gettext("The trade account is open."),
        to=reverse("account", args=[code]),
    )


@page(power=Power.KEEP_ACCOUNTS, methods=FORM)
def rename_account(visit: Visit, code: str) -> HttpResponseBase:
    name = own_or_404(visit, SettlementAccount, code).name
    return form_page(
        RenameAccountForm(visit, {"account": code}, initial={"name": name}),
        title=gettext("Rename {account}").format(account=code),
        button=gettext("Save"),
        done=gettext("The name is saved."),
        to=reverse("account", args=[code]),
    )


@page(power=Power.KEEP_ACCOUNTS, methods=ACTION)
def close_account(visit: Visit, code: str) -> HttpResponseBase:
    return act(visit, gettext("The account is closed."), CloseAccount, account=code)


@page(power=Power.KEEP_ACCOUNTS, methods=ACTION)
def close_trade_account(visit: Visit, code: str) -> HttpResponseBase:
    return act(visit, gettext("The trade account is closed."), CloseTradeAccount, trade_account=code)


@page(power=Power.SET_FLAGS, methods=ACTION)
def account_flag(visit: Visit, code: str) -> HttpResponseBase:
    return act(visit, gettext("The flag is changed."), SetAccountFlag, account=code, **_flag(visit))


@page(power=Power.SET_FLAGS, methods=ACTION)
def trade_account_flag(visit: Visit, code: str) -> HttpResponseBase:
    return act(visit, gettext("The flag is changed."), SetTradeAccountFlag, trade_account=code, **_flag(visit))


def _flag(visit: Visit) -> dict[str, object]:
    return {"flag": visit.POST.get("flag"), "on": visit.POST.get("on"), "by_house": visit.caller.is_house}
