"""What chance alone would seldom bring about: a bet that goes wrong, and what follows mandatory closing."""

from decimal import Decimal
from random import Random

from clearing.models import Default, SettlementAccount
from clearing.queries.accounts import load_accounts
from clearing.queries.market import present
from portal.simulation import cast
from portal.simulation.dealing import Dealer, Dealt

SHOCKED = 0.5
_NEXT = {"proposed": "declare_default", "declared": "close_out", "closed_out": "apply_waterfall"}


class Troubles:
    def __init__(self, chance: Random, dealer: Dealer) -> None:
        self._chance, self._dealer = chance, dealer
        self._weak = ""
        self._bet = 0  # the sign of the weak member's position in dollars

    def bet(self) -> list[Dealt]:
        """The weak member takes on most of what its limit bears, and sells what it has not got."""
        weak, dealt = self._dealer.draw().weak, []
        if weak != self._weak:  # the shocks then take the price back towards where it began
            self._weak = weak
            self._bet = 1 if present().published.risk("USD").price > Decimal(cast.PRICES["USD"]) else -1
        for instrument, lots in (("USD_TOM", -5), ("USD_FAR", 45 * self._bet)):
            terms = {
                "instrument": instrument,
                "lots": abs(lots),
                "price": self._dealer.draw(instrument=instrument).price,
            }
            for member, bought in ((weak, lots), ("GAMA", -lots)):
                offer = cast.command(
                    "offer", trade_account=f"{member}-1T", side="buy" if bought > 0 else "sell", **terms
                )
                dealt.append(Dealt(self._dealer.request(offer, cast.login_of(member))))
        return dealt

    def shock(self) -> list[Dealt]:
        if not self._bet or self._chance.random() >= SHOCKED:
            return []
        move = self._bet * self._dealer.draw().figure(0.1, 0.45)
        price = round(present().published.risk("USD").price * (1 - move), 4)
        return [Dealt(self._dealer.request(cast.command("publish_risk", **cast.parameters("USD", price))))]

    def close_in(self) -> list[Dealt]:
        """On the accounts in mandatory closing, and the defaults under way. Any member but a weak one then pays in."""
        now, dealt = present(), list[Dealt | None]()
        accounts = load_accounts(now, list(SettlementAccount.objects.filter(level=1).values_list("code", flat=True)))
        for code, account in sorted(accounts.items()):
            if account.is_in_closing(now.now) and account.member in cast.MEMBERS:
                dealt.append(self._dealer.deal("balance_account", account=code))
                dealt += (Dealt(self._dealer.request(each)) for each in cast.deposits(code, cast.HOLDINGS))
            elif account.is_in_closing(now.now):
                verb = self._chance.choice(["open_closing_auction", "balance_account", *["propose_default"] * 2])
                dealt.append(self._dealer.deal(verb, account=code))
        for status in Default.objects.filter(status__in=_NEXT).order_by("number").values_list("status", flat=True):
            dealt.append(self._dealer.deal(_NEXT[status]))
        return [each for each in dealt if each]
