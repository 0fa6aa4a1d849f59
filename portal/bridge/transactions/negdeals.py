"""Negotiated deals, in spot and in REPO."""

from collections.abc import Sequence
from typing import Any, Literal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from clearing.commands import Command, Result
from clearing.commands.lookups import bad_terms, not_found
from clearing.commands.path.terms import CodeOf, Figure, OwnReference
from clearing.models import Order
from clearing.models.orders import EXCHANGE_MODES
from clearing.rules.instruments import Side, Specification
from exchange.commands.repo import ComplexRepo
from otc.commands.offers import Accept, Cancel, Decline, Offer
from portal.bridge.deals import offers_naming
from portal.bridge.fields import SIDES, BuySell, Whole, YesNo, wrong
from portal.bridge.transaction import Sender, Transaction

# For each field, the term of an offer that it gives, and its value. None is a term that is not given.
Given = dict[str, tuple[str, Any]]

_OF_OTHER_REPOS = ("BENCHMARK", "OPENREPOEVERGREENTERM", "PERCENTPERIOD")


class _Negotiated(Transaction):
    ACCOUNT: CodeOf
    BUYSELL: BuySell
    SECCODE: CodeOf
    SETTLECODE: CodeOf = ""
    CPFIRMID: CodeOf = ""
    CLIENTCODE: CodeOf = ""
    BROKERREF: OwnReference = ""

    @property
    def _party(self) -> dict[str, Any]:
        return {"trade_account": self.ACCOUNT, "client": self.CLIENTCODE, "reference": self.BROKERREF}

    def answer(self, result: Result) -> dict[str, Any]:
        return {"DEALNO": result["offer"]}


class _Offered(_Negotiated):
    ACCEPTEDORDERNO: Whole = 0
    TRDACCFIRMID: CodeOf = ""

    def _offer(self, sender: Sender, instruments: Sequence[Specification], given: Given) -> Command:
        sender.check_firm("TRDACCFIRMID", self.TRDACCFIRMID)
        if self.ACCEPTEDORDERNO:
            self._check_against_accepted(sender, instruments, given)
            return Accept(offer=self.ACCEPTEDORDERNO, **self._party)
        named = {"instrument": instruments[0].code, "side": SIDES[self.BUYSELL], "counterparty": self.CPFIRMID}
        return Offer(**self._party | named | dict(given.values()))

    def _check_against_accepted(self, sender: Sender, instruments: Sequence[Specification], given: Given) -> None:
        """Our command takes the terms from the offer, so those that were given must be the same."""
        if (offer := offers_naming(sender.caller).filter(number=self.ACCEPTEDORDERNO).first()) is None:
            raise not_found(self.ACCEPTEDORDERNO)
        agrees = {
            "BUYSELL": SIDES[self.BUYSELL] is Side(offer.side).opposite,
            "CPFIRMID": self.CPFIRMID in ("", offer.member_id),
            "SECCODE, SETTLECODE": any(each.code == offer.instrument_id for each in instruments),
            **{field: _agrees(offer, term, value) for field, (term, value) in given.items()},
        }
        if fields := ", ".join(field for field, holds in agrees.items() if not holds):
            message = gettext_noop("These fields do not answer order {offer}: {fields}.")
            remedy = gettext_noop("Give its terms from the table NEGDEALS, with the other side.")
            raise bad_terms("OPS", message, remedy, offer=offer.number, fields=fields)


def _agrees(offer: Order, term: str, given: Any) -> bool:
    """A value stands for the whole lots that it buys."""
    if term == "value" and given is not None and offer.value is not None:
        return bool(0 <= (given - offer.value) * offer.lots < offer.value)
    return given in (None, getattr(offer, term))


class _OfRepo(_Negotiated):
    SECBOARD: Literal["PSRP"]
    REPORATE: Figure
    REPOTERM: Whole = 0
    ISOPENREPO: YesNo = "N"
    QUANTITY: Whole = 0
    REPOORDERVALUE: Figure | None = None
    DISCOUNT: Figure | None = None

    def _instruments(self, sender: Sender) -> list[Specification]:
        named = self.SECBOARD, self.SECCODE, self.SETTLECODE, self.REPOTERM or None
        return sender.instruments(*named, is_open=self.ISOPENREPO == "Y")

    def _given(self) -> Given:
        if not (self.QUANTITY or self.REPOORDERVALUE):
            raise wrong("QUANTITY", _("give one of {verbs}").format(verbs="QUANTITY, REPOORDERVALUE"))
        return {
            "REPORATE": ("price", self.REPORATE),
            "QUANTITY": ("lots", self.QUANTITY or None),
            "REPOORDERVALUE": ("value", self.REPOORDERVALUE or None),
            "DISCOUNT": ("discount", self.DISCOUNT),
        }


class BridgeNegdeal(_Offered):
    """A negotiated spot order or, with ACCEPTEDORDERNO, the answer to that one."""

    name = "NEGDEAL"
    unhonoured = ("MATCHREF", "EXTREF", "REFUNDRATE", "ACCEPTEDQUOTENO", "VALUE", "CPUSERALIAS")

    SECBOARD: Literal["PTEQ"]
    PRICE: Figure
    QUANTITY: Whole

    def command(self, sender: Sender) -> Command:
        instruments = sender.instruments(self.SECBOARD, self.SECCODE, self.SETTLECODE)
        return self._offer(sender, instruments, {"PRICE": ("price", self.PRICE), "QUANTITY": ("lots", self.QUANTITY)})


class BridgeRepoNegdeal(_OfRepo, _Offered):
    """A negotiated REPO order or, with ACCEPTEDORDERNO, the answer to that one. BUYSELL is the second leg's."""

    name = "CCP_REPO_NEGDEAL"
    unhonoured = ("MATCHREF", "EXTREF", "ACCEPTEDQUOTENO", *_OF_OTHER_REPOS)

    def command(self, sender: Sender) -> Command:
        return self._offer(sender, self._instruments(sender), self._given())


class BridgeComplexNegdeal(_OfRepo):
    """A REPO between two of the firm's own accounts or clients, made at once."""

    name = "CCP_REPO_COMPLEX_NEGDEAL"
    unhonoured = ("EXTREF", *_OF_OTHER_REPOS)

    CPACCOUNT: CodeOf
    CPCLIENTCODE: CodeOf = ""
    CPBROKERREF: OwnReference = ""

    def command(self, sender: Sender) -> Command:
        sender.check_firm("CPFIRMID", self.CPFIRMID)
        return ComplexRepo(
            instrument=self._instruments(sender)[0].code,
            side=SIDES[self.BUYSELL],
            counter_trade_account=self.CPACCOUNT,
            counter_client=self.CPCLIENTCODE,
            counter_reference=self.CPBROKERREF,
            **self._party | dict(self._given().values()),
        )

    def answer(self, result: Result) -> dict[str, Any]:
        return super().answer(result) | {"CPDEALNO": result["counter_offer"]}


class BridgeWithdrawNegdeal(Transaction):
    """Its sender withdraws it, and whoever it names rejects it."""

    name = "WD_NEGDEAL"
    unhonoured = ("USERID",)

    DEALNO: Whole

    def command(self, sender: Sender) -> Command:
        if offers_naming(sender.caller).filter(number=self.DEALNO).exists():
            return Decline(offer=self.DEALNO)
        if sender.find(Order, self.DEALNO).mode in EXCHANGE_MODES:
            raise not_found(self.DEALNO)
        return Cancel(offer=self.DEALNO)

    def answer(self, result: Result) -> dict[str, Any]:
        return {"DEALNO": self.DEALNO}


TRANSACTIONS = [BridgeNegdeal, BridgeRepoNegdeal, BridgeComplexNegdeal, BridgeWithdrawNegdeal]
