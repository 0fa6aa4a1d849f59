"""Collateral, banks, the depository, fees, corrections and the funds."""

from typing import Any

from portal.simulation.cast import BANK_ACCOUNTS, HOUSE
from portal.simulation.draw import Draw
from portal.simulation.move import Move, day, figure, its, known, row

CURRENCY, SECURITY = list(BANK_ACCOUNTS), ["OKA", "OFZ"]
_TOP: dict[str, Any] = {"account": "{member}-1"}
_ROUBLES: dict[str, Any] = _TOP | {"asset": "RUB"}
_BETWEEN: dict[str, Any] = {"member": "BETA", "account": "BETA-1", "to_account": "BETA-B"}
_BELOW: dict[str, Any] = {"member": "ALFA", "account": ["ALFA-2", "ALFA-3"]}
_PAYMENT = row("clearing.Payment", status="announced")
_DETAILS = row("clearing.BankDetails", status="active")
_ENTRY = row("clearing.BankEntry", status="waiting")
_DELIVERY = row("clearing.DepositoryInstruction", status="sent")
_CORRECTION = row("clearing.Correction", status="waiting")
_TRADE = row("clearing.Trade", status="confirmed")
_DECIDED = "approve_correction|approve_correction|drop_correction"
_PLAN: dict[str, Any] = {
    "rates": (
        {"kind": ["spot", "future", "repo"]}
        | {f"{payee}_rate": figure(0, 0.02, 6) for payee in ("house", "exchange")}
        | {"house_min": figure(0, 30)},
    ),
    **dict.fromkeys(["house_monthly", "quarterly", "level_3_monthly", "order_fee"], figure(0, 900)),
    "free_orders": [0, 5],
    "bonus_threshold": 100,
    "bonus_rate": figure(1, 30),
}


def _statement(draw: Draw) -> list[dict[str, Any]]:
    def entry(sign: int) -> dict[str, Any]:
        text = draw.chance.choice([f"COLLATERAL {draw.member}-1", "Unclear"])
        dates = dict.fromkeys(["booked_on", "value_date"], draw.today)
        marks = {"bank_reference": draw.chance.choice([draw.fresh, f"{draw.fresh}{sign}", ""]), "is_reversal": sign < 0}
        return {"currency": draw.asset, "amount": sign * draw.amount, "text": text} | dates | marks

    entries = [entry(sign) for sign in draw.chance.choice([(1,), (1, 1), (1, -1), (1, 1, -1)])]
    return [{"format": "camt.054", "account": BANK_ACCOUNTS[draw.asset], "currency": draw.asset, "entries": entries}]


MOVES = {
    "deposit": Move(6, **_TOP),
    "withdraw": Move(6, **_TOP),
    "allocate": Move(4, **_BELOW, amount=["{amount}", "-{amount}"]),
    "allocate_all": Move(**_BELOW, rows=({"account": "{account}", "asset": "{asset}", "amount": "{amount}"},) * 2),
    "announce_payment": Move(3, **_TOP, asset=CURRENCY, then="credit_payment|credit_payment|dismiss_payment"),
    "credit_payment": Move(payment=_PAYMENT),
    "dismiss_payment": Move(payment=_PAYMENT),
    "add_house_bank_account": Move(
        code="{fresh}", asset=CURRENCY, bank_name="A bank", bic="BANKRUMM", number=lambda draw: draw.fresh[1:]
    ),
    "change_house_bank_account": Move(code=CURRENCY, bank_name="Bank {fresh}"),
    "import_bank_statements": Move(
        5,
        asset=CURRENCY,
        statements=_statement,
        then="take_back_bank_entry assign_bank_entry|assign_bank_entry|clear_bank_entry|accept_bank_entry",
    ),
    "assign_bank_entry": Move(entry=row("clearing.BankEntry", status="waiting", amount__gt=0), **_TOP),
    "clear_bank_entry": Move(entry=_ENTRY),
    "accept_bank_entry": Move(entry=_ENTRY),
    "take_back_bank_entry": Move(
        2,
        entry=row("clearing.BankEntry", status="waiting", amount__lt=0),
        original=row("clearing.BankEntry", amount=lambda draw: -getattr(draw.found, "amount", 0)),
    ),
    "register_bank_details": Move(
        4,
        **_TOP,
        asset=CURRENCY,
        bank=lambda draw: "044525999" if draw.asset == "RUB" else "CHASUS33",
        bank_account="40701810300000000001",
        then="approve_bank_details request_return|request_standing_return",
    ),
    "approve_bank_details": Move(details=row("clearing.BankDetails", status="waiting")),
    "retire_bank_details": Move(details=_DETAILS),
    "mark_individuals_account": Move(account="GAMA-C"),
    "request_return": Move(5, details=_DETAILS, amount="{amount}", then="approve_instruction send_returns"),
    "request_transfer": Move(
        4, **_BETWEEN, amount="{amount}", then="approve_instruction|cancel_instruction|decline_instruction"
    ),
    "approve_instruction": Move(instruction=row("clearing.Instruction", status="waiting")),
    "cancel_instruction": Move(instruction=row("clearing.Instruction", status="waiting")),
    "decline_instruction": Move(instruction=row("clearing.Instruction", status="approved")),
    "reject_return": Move(instruction=row("clearing.Instruction", status="sent")),
    "lapse_instructions": Move(),
    "send_returns": Move(2, asset=known("asset", CURRENCY)),
    "set_cut_off": Move(asset=CURRENCY, time=["15:00", "20:30"]),
    "request_standing_return": Move(details=_DETAILS, leave=[100_000, 50_000_000], then="approve_standing_return"),
    "approve_standing_return": Move(standing=row("clearing.StandingReturn", status="waiting")),
    "stop_standing_return": Move(standing=row("clearing.StandingReturn", status="active")),
    "instruct_depository": Move(
        5,
        **_TOP,
        asset=SECURITY,
        quantity="{amount}",
        depository_account="HL1212110045",
        then="approve_delivery confirm_delivery|reject_delivery|cancel_delivery",
    ),
    "approve_delivery": Move(delivery=row("clearing.DepositoryInstruction", status="waiting")),
    "cancel_delivery": Move(delivery=row("clearing.DepositoryInstruction", status="waiting")),
    "confirm_delivery": Move(delivery=_DELIVERY),
    "reject_delivery": Move(delivery=_DELIVERY),
    "reconcile_depository": Move(
        asset=SECURITY, date="{today}", holdings=({"asset": "{asset}", "quantity": "{amount}"},)
    ),
    "transfer_position": Move(4, **_TOP, asset=["RUB", *SECURITY]),
    "set_settlement_choices": Move(2, **_TOP, prolongation=["repo", "trades"], from_t0=["missing", "whole", "none"]),
    "move_profile": Move(
        2, member="GAMA", account="GAMA-F", to_account="GAMA-S", asset=["USD", "RUB"], then="return_profile"
    ),
    "return_profile": Move(profile=row("clearing.Profile", returned_at__isnull=True)),
    "set_borrowing": Move(asset=SECURITY, most=[None, 0, "{amount}"]),
    "set_pool_assets": Move(certificate="GC", assets=[("OKA", "OFZ", "RUB"), ("OKA", "OFZ", "RUB", "USD")]),
    "add_to_pool": Move(3, **_TOP, certificate="GC", asset=["RUB", *SECURITY], then="take_from_pool"),
    "take_from_pool": Move(held=row("clearing.PoolHolding", "held"), certificate="GC", amount=[its("held", 1), 1]),
    "levy_charge": Move(2, **_ROUBLES, due=[None, day(0, 3)]),
    "add_tariff_plan": Move(code="{fresh}", **_PLAN, then="assign_tariff_plan"),
    "change_tariff_plan": Move(code=row("clearing.TariffPlan"), **_PLAN),
    "assign_tariff_plan": Move(2, plan=row("clearing.TariffPlan"), member=["{member}", "{member}", "TRAD"]),
    "name_fee_account": Move(member="BETA", account=["BETA-B", None], pays_for_trades=[True, False]),
    "pay_for_trading_member": Move(member="ALFA", trading_member="TRAD", account=["ALFA-1", None]),
    "propose_cancellation": Move(3, trade=_TRADE, then=_DECIDED),
    "propose_reassignment": Move(2, trade=_TRADE, trade_account="{any_account}T", then=_DECIDED),
    "propose_fee_refund": Move(trade=_TRADE, then=_DECIDED),
    "propose_credit_reversal": Move(payment=row("clearing.Payment", status="credited"), then=_DECIDED),
    "propose_charge_reversal": Move(charge=row("clearing.Charge"), then=_DECIDED),
    "approve_correction": Move(correction=_CORRECTION),
    "drop_correction": Move(correction=_CORRECTION),
    "add_capital": Move(by=HOUSE, amount=figure(1, 100_000)),
    "take_out_capital": Move(amount=figure(1, 50_000)),
    "set_fund_terms": Move(least_contribution=[50_000, 90_000], stress_threshold=[None, 10**7], days_to_pay=[1, 3]),
    "set_contribution": Move(amount=figure(50_000, 200_000), then="pay_into_fund|take_from_fund"),
    "set_stress_collateral": Move(amount=figure(0, 100_000), then="pay_into_fund"),
    "pay_into_fund": Move(2, **_ROUBLES, then="take_from_fund"),
    "take_from_fund": Move(2, **_ROUBLES, kind=known("kind"), amount=[figure(1, 900), figure(1, 20_000)]),
    "enforce_fund_calls": Move(),
}
