"""A market in which DELT fails. It is `House.usual` with no carry and no fees, so every figure is plain."""

from clearing.models import Default
from tests.day.eventful import FUTURE, publish
from tests.house import SPOT

FREE = {"fee": 0, "fee_min": 0}
MILLION = 1_000_000


def stage(house):
    """DELT has 1,000,000 RUB on its own D1, and as much on DC for its clients. The band is the price ± 4."""
    publish(house, 80)
    house.do("add_login", username="second", roles=["operations"])
    house.do("add_instrument", code="SPOT", base="USD", near="T+2", **SPOT | FREE)
    house.do("add_instrument", code="FUTURE", expires="2026-03-06", **FUTURE | FREE)
    house.do("add_instrument", code="CASH", expires="2026-03-06", is_cash_settled=True, **FUTURE | FREE)
    house.do("add_member", code="DELT", category="B", name="Delta Capital")
    for role in ("treasurer", "administrator"):
        house.do("add_login", username=f"delt.{role}", member="DELT", roles=[role])
    for code, purpose in (("D1", "own"), ("DC", "clients")):
        house.open_account(code, member="DELT", purpose=purpose)
        house.do("deposit", account=code, asset="RUB", amount=MILLION)
    house.do("set_fund_terms", least_contribution=1)
    return house


def contribute(house, member, account, amount):
    house.do("set_contribution", member=member, amount=amount)
    house.do("deposit", account=account, asset="RUB", amount=amount)
    house.do("pay_into_fund", account=account, amount=amount)


def declare(house, member="DELT"):
    number = house.do("propose_default", "operator", member=member, reason="It has stopped paying")["default"]
    house.do("declare_default", "second", default=number)
    return number


def see_through(house, number):
    house.do("close_out", default=number)
    house.do("apply_waterfall", default=number)
    return Default.objects.get(number=number)


def shares(default):
    return [(each.layer, each.account_id or each.member_id, each.amount) for each in default.shares.all()]


def code_of(answer):
    return answer.refusal and answer.refusal.code
