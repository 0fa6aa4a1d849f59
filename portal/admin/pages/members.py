"""Members, their logins, accounts and clients, and the payments that they announce."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.urls import reverse
from django.utils.html import format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing.models import Balance, Client, Login, Member, Posting, Record, SettlementAccount, Trade, TradeAccount
from clearing.models.acts import TERMS
from clearing.models.labels import ACCESSES, FLAGS
from clearing.queries.accounts import standings
from clearing.queries.market import one_view, present
from clearing.rules.access import ALL_INSTRUMENTS
from clearing.rules.figures import format_figure
from clearing.rules.money import RUB
from otc.rules.providers import exposure
from portal.admin.access import url_of
from portal.admin.cells import NOTHING, Cell, badge, badges
from portal.admin.forms import accounts, admission, collateral, logins, market, members, providers
from portal.admin.lists import DayFilter
from portal.admin.pages.base import Link, RegisterAdmin
from portal.rights_wording import in_words

_FLAGS = Cell(_("flags in force"), lambda row: badge(_("Closed")) if row.is_closed else badges(row.flags, FLAGS))


def _access_of(login: Login) -> str:
    ways = [
        (ACCESSES[way], gettext("all instruments") if ALL_INSTRUMENTS in codes else ", ".join(codes))
        for way, codes in login.access.items()
    ]
    return format_html_join("", "<div>{}: {}</div>", ways)


def _right(name: str) -> Cell:
    return Cell(TERMS[name], lambda login: in_words(name, getattr(login, name)))


class MemberAdmin(RegisterAdmin):
    heading = _("Members and providers")
    about = _("Clearing and trading members, and liquidity providers: their categories, admission and suspension.")
    columns = ["code", "name", "category", "status", "tax_number"]
    more_facts = ["status_reason", "group", "may_cross", "suspended_access", "keeps_quotes"]
    search_fields = ["code", "name", "tax_number"]
    list_filter = ["status", "category"]
    add_form, change_form = members.AddMemberForm, members.ChangeMemberForm
    row_forms = {
        "admit": members.AdmitMemberForm,
        "suspend": members.SuspendMemberForm,
        "credit": providers.CreditLimitForm,
        "particulars": admission.ParticularsForm,
        "lift": admission.LiftRestrictionForm,
        "downgrade": admission.DowngradeForm,
        "terminate": admission.TerminateForm,
    }
    register_forms = {"provider": providers.AddProviderForm}

    def row_title(self, row: Member) -> str:
        return gettext("Provider {code}").format(code=row.code) if row.is_provider else super().row_title(row)

    def facts(self, row: Member) -> Iterator[tuple[StrOrPromise, object]]:
        yield from super().facts(row)
        cell = self._cell("credit_limit" if row.is_provider else "is_supplier")
        yield cell.short_description, cell(row)
        if row.is_provider:
            with one_view():
                now = present()
                [standing] = standings(now, SettlementAccount.objects.filter(member=row))
            yield _("exposure, RUB"), format_figure(exposure(now.valuation, standing.account.portfolio), 2)

    def related(self, row: Member) -> Sequence[Link]:
        own = {"member" if row.is_clearing else "trading_member": row.code}
        links = [
            Link(_("Add a login"), url_of(Login, "add", member=row.code), logins.AddLoginForm),
            Link(_("Settlement accounts"), url_of(SettlementAccount, **own)),
            Link(_("Logins"), url_of(Login, member=row.code)),
            Link(_("Trades"), url_of(Trade, **own)),
        ]
        if row.is_provider:
            return links
        appoint = reverse("appoint-administrators", args=[row.code])
        return [
            Link(_("Open an account"), url_of(SettlementAccount, "add", **own), accounts.OpenAccountForm),
            Link(_("Appoint administrators"), appoint, members.AddMemberForm),
            *links,
            Link(_("Add a client"), url_of(Client, "add", member=row.code), members.AddClientForm),
            Link(_("Clients"), url_of(Client, member=row.code)),
            Link(_("Admission"), reverse("standing", args=[row.code])),
        ]


class LoginAdmin(RegisterAdmin):
    about = _("Who signs in, for a member or for the house, and in what roles.")
    columns = ["username", "name", "member", "roles", "is_active", "last_login"]
    more_facts = [
        "email",
        *map(_right, ("withheld", "accounts", "addresses")),
        Cell(_("access"), _access_of),
        "deal_cap",
    ]
    search_fields = ["username", "name", "member__code__exact", "roles"]
    list_filter = ["is_active", "member"]
    add_form, change_form = logins.AddLoginForm, logins.ChangeLoginForm

    def related(self, row: Login) -> Sequence[Link]:
        return [
            Link(_("Invite or restore"), reverse("login-security", args=[row.username]), logins.ChangeLoginForm),
            Link(_("Changes of rights"), reverse("rights-changes", query={"decided-q": row.username})),
        ]


class SettlementAccountAdmin(RegisterAdmin):
    about = _("Accounts of three levels, which hold collateral and obligations: their flags and blocks.")
    columns = ["code", "name", "member", "level", "parent", "purpose", "trading_member", _FLAGS]
    more_facts = ["client", "is_unified", "call_due_at", "short_days"]
    search_fields = ["code", "name", "member__code", "member__name", "trading_member__code"]
    list_filter = ["level", "purpose", "is_closed"]
    add_form, change_form = accounts.OpenAccountForm, accounts.ChangeAccountForm
    row_forms = {"unified": market.UnifiedPoolForm, "close": accounts.CloseAccountForm}

    def facts(self, row: SettlementAccount) -> Iterator[tuple[StrOrPromise, object]]:
        yield from super().facts(row)
        with one_view():
            now = present()
            [standing] = standings(now, [row])
        holdings = standing.account.portfolio.holdings().items()
        held = [(format_figure(amount, now.published.decimals[asset]), asset) for asset, amount in holdings]
        yield _("collateral"), format_html_join("", "<div>{} {}</div>", held) or NOTHING
        if not now.reference.members[row.member_id].is_provider:
            yield _("Single Limit"), f"{format_figure(standing.limit, 2)} {RUB}"
            yield _("planned limit"), f"{format_figure(standing.planned_limit, 2)} {RUB}"

    def related(self, row: SettlementAccount) -> Sequence[Link]:
        links = [
            Link(_("Trade accounts"), url_of(TradeAccount, account=row.code)),
            Link(_("Accounts under it"), url_of(SettlementAccount, parent=row.code)),
            Link(_("Balances"), url_of(Balance, account=row.code)),
            Link(_("Postings"), url_of(Posting, account=row.code))
            if row.level == 1
            else Link(_("Records"), url_of(Record, account=row.code)),
        ]
        if row.is_closed:
            return links
        if row.level == 1:
            deposit = reverse("admin:deposit", query={"account": row.code})
            links.append(Link(collateral.DepositForm.title, deposit, collateral.DepositForm))
        form = accounts.OpenTradeAccountForm
        return [*links, Link(form.title, url_of(TradeAccount, "add", account=row.code), form)]


class TradeAccountAdmin(RegisterAdmin):
    about = _("The accounts that dealers name in their offers.")
    columns = ["code", "account", "parent", _FLAGS]
    search_fields = ["code", "account__code", "account__member__code", "account__member__name"]
    list_filter = ["is_closed"]
    add_form, change_form = accounts.OpenTradeAccountForm, accounts.ChangeTradeAccountForm
    row_forms = {"close": accounts.CloseTradeAccountForm}

    def related(self, row: TradeAccount) -> Sequence[Link]:
        return [Link(_("Trades"), url_of(Trade, trade_account=row.code))]


class ClientAdmin(RegisterAdmin):
    about = _("Members' clients, by the short codes that offers carry.")
    columns = ["code", "member", "name", "tax_number", "is_individual"]
    search_fields = ["code", "name", "tax_number", "member__code"]
    add_form, change_form = members.AddClientForm, members.RenameClientForm

    def row_title(self, row: Any) -> str:
        return gettext("Client {code} of {member}").format(code=row.code, member=row.member_id)


class PaymentAdmin(RegisterAdmin):
    heading = _("Announced payments")
    about = _("Collateral that members say they have sent. It counts for nothing until it is credited.")
    columns = ["number", "at", "account", "amount", "asset", "reference", "status"]
    more_facts = ["login"]
    search_fields = ["number__exact", "account__code", "=asset__code", "reference"]
    list_filter = [DayFilter, "status", "asset"]
    row_forms = {"credit": collateral.CreditPaymentForm, "dismiss": collateral.DismissPaymentForm}
