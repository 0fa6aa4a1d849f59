"""Random orders go through the real commands, in batches, and through a book that trades one lot at a time."""

from collections import Counter
from copy import deepcopy
from decimal import Decimal
from itertools import count, islice
from random import Random

import pytest

from clearing import reactions
from clearing.commands import Request, execute
from clearing.commands.path import needs, queues
from clearing.models import Trade
from clearing.queries.audit import first_difference
from clearing.queries.depth import depths
from clearing.queries.market import present
from clearing.rules.roles import SYSTEM
from tests.exchange.trading import order
from tests.house import command

ACCOUNTS = {"A1T": "ALFA", "B1T": "BETA", "G1T": "GAMA"}
WITHDRAWS_OLDER = "GAMA"


class NaiveBook:
    """A list in order of time, searched whole for each lot."""

    def __init__(self):
        self.orders = []

    def enter(self, name, owner, sign, lots, price, rest="queue", peak=None, one_price=False, average_limit=False):
        before, lots_made = deepcopy(self.orders), []
        met_own = False
        while len(lots_made) < lots:
            others = [each for each in self.orders if each["sign"] != sign]
            if not (best := min(others, key=lambda each: sign * each["price"], default=None)):
                break
            prices = [*(each for _name, each in lots_made), best["price"]]
            judged = sum(prices) - price * len(prices) if average_limit else best["price"] - price
            if sign * judged > 0 or (one_price and best["price"] != prices[0]):
                break
            if best["owner"] == owner:
                if met_own := owner != WITHDRAWS_OLDER:
                    break
                self.orders.remove(best)
                continue
            lots_made.append((best["name"], best["price"]))
            best["left"], best["shown"] = best["left"] - 1, best["shown"] - 1
            if not best["shown"]:
                self.orders.remove(best)
                self.queue(**best)
        if (rest == "fill_or_kill" and len(lots_made) < lots) or (rest == "book_only" and lots_made):
            self.orders = before
            return []
        if rest in ("queue", "book_only") and not met_own:
            queued_at = lots_made[0][1] if one_price and lots_made else price
            self.queue(name=name, owner=owner, sign=sign, price=queued_at, left=lots - len(lots_made), peak=peak)
        return [(*made, count) for made, count in Counter(lots_made).items()]

    def queue(self, **resting):
        if resting["left"]:
            self.orders.append(resting | {"shown": min(resting["left"], resting["peak"] or resting["left"])})

    def depth(self, sign):
        lots = Counter()
        for each in self.orders:
            lots[each["price"]] += each["shown"] * (each["sign"] == sign)
        return sorted((+lots).items(), key=lambda level: -sign * level[0])


def random_terms(chance):
    sign, lots = chance.choice((1, -1)), chance.choice((1, 2, 3, 5, 8, 30))
    rest = chance.choice(("queue",) * 7 + ("cancel", "fill_or_kill", "book_only"))
    terms = {"lots": lots, "price": Decimal(100 - sign * chance.randint(-2, 4)), "rest": rest}
    if rest == "queue" and chance.random() < 0.3:
        terms["peak"] = chance.randint(1, lots)
    if chance.random() < 0.3:
        terms[chance.choice(("one_price", "average_limit"))] = True
    return sign, terms


@pytest.mark.parametrize("seed", range(4))
def test_the_same_fills_and_never_a_crossed_book(market, seed, monkeypatch):
    # So that batches read on past the fronts of the queues.
    monkeypatch.setattr(needs, "FRONT_ORDERS", -1 if seed % 2 else 16)
    monkeypatch.setattr(queues, "PAGE_ORDERS", 2)
    market.do("choose_cross_trade_rule", member=WITHDRAWS_OLDER, withdraw_older=True)
    chance, naive, expected, names = Random(seed), NaiveBook(), {}, map(str, count())
    for _batch in range(60):
        commands = []
        for name in islice(names, chance.choice((2, 2, 3, 25))):
            if naive.orders and chance.random() < 0.15:
                naive.orders.remove(gone := chance.choice(naive.orders))
                account = next(code for code, owner in ACCOUNTS.items() if owner == gone["owner"])
                commands.append(
                    command("withdraw_order", trade_account=account, instrument="OKA_T1", own_id=gone["name"])
                )
                continue
            account, (sign, terms) = chance.choice(list(ACCOUNTS)), random_terms(chance)
            expected[name] = naive.enter(name, ACCOUNTS[account], sign, **terms)
            commands.append(order(account, "buy" if sign > 0 else "sell", own_id=name, **terms))
        with reactions.offline():
            assert [
                each.refusal for each in execute([Request(each, SYSTEM) for each in commands]) if each.refusal
            ] == []
        [depth] = depths(["OKA_T1"], present().now)
        bids, asks = ([(Decimal(each["price"]), each["lots"]) for each in depth[side]] for side in ("bids", "asks"))
        assert (bids, asks) == (naive.depth(1), naive.depth(-1))
        assert not (bids and asks) or bids[0][0] < asks[0][0]

    trades, made = Trade.objects.select_related("order").in_bulk(), {name: [] for name in expected}
    for number, taken in sorted(trades.items()):
        if number != taken.match:
            made[taken.order.own_id].append((trades[taken.match].order.own_id, taken.price, taken.lots))
    assert made == expected
    assert sum(map(len, made.values())) > 100
    assert first_difference() is None
