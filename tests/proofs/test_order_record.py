import pytest
from django.core.management import CommandError

from clearing.models import Trade
from reports.models import JournalSeal
from reports.tasks.seals import seal_journal
from tests.api.program import Program, error_of
from tests.proofs.running import run

TERMS = {"instrument": "USDRUB_TOM", "price": 80}


def test_it_has_its_own_commands_and_no_others_at_every_door_and_for_the_house_alone(house):
    mine = {"trade_account": "A1T", "side": "buy", "lots": 5, "reference": "<b>Мой"}
    number = house.do("order", "alfa.dealer", key="mine", **mine, **TERMS)["order"]
    house.do("order", key="taker", trade_account="B1T", side="sell", lots=2, **TERMS)
    house.do("order", key="stranger", trade_account="G1T", side="buy", lots=1, **TERMS)
    house.ask("cancel", "beta.dealer", key="refused", offer=number)
    house.do("withdraw_orders", "alfa.dealer", key="withdrawn", member="ALFA")
    operator, address, keys = Program("operator"), f"offers/{number}/record/", ["mine", "taker", "refused", "withdrawn"]
    assert operator.read(address)["unsealed"] == ["2026-03-02"]
    house.clock("2026-03-03 10:00")
    seal_journal()
    seal = JournalSeal.objects.get(date="2026-03-02")

    record = operator.read(address)
    assert [each["key"] for each in record["commands"]] == keys
    assert [each["filled"] for each in record["states"]] == [0, 2, 2]
    assert ([each["sha256"] for each in record["seals"]], record["unsealed"]) == ([seal.sha256], [])
    assert record["seals"][0] in operator.rows("journal/seals/")

    lines = run("order_record", number).splitlines()
    assert [each for each in lines if each.startswith("  key: ")] == [f'  key: "{key}"' for key in keys]
    assert f'  sha256: "{seal.sha256}"' in lines
    with pytest.raises(CommandError, match="There is no order"):
        run("order_record", 10**30)

    staff, owner = house.browser("risk"), house.browser("alfa.administrator")
    page = staff.get(f"/{address}").text
    assert [key for key in (*keys, "stranger", seal.sha256) if f"<code>{key}</code>" in page] == [*keys, seal.sha256]
    assert f"The register has no {number}." in page
    assert ("&lt;b&gt;Мой" in page, "<b>Мой" in page) == (True, False)
    assert [f"/{address}" in each.get(f"/offers/{number}/").text for each in (staff, owner)] == [True, False]
    assert owner.get(f"/{address}").status_code == 403
    assert error_of(Program("alfa.administrator").get(address)) == (404, "not_found")


def test_it_has_a_withdrawal_by_own_id_and_a_later_amendment_of_its_trade(house):
    mine = {"trade_account": "A1T", "side": "buy", "lots": 5, "own_id": "first"}
    number = house.do("order", "alfa.dealer", key="mine", **mine, **TERMS)["order"]
    house.do("order", key="taker", trade_account="B1T", side="sell", lots=2, **TERMS)
    house.do(
        "withdraw_order", "alfa.dealer", key="withdrawn", own_id="first", trade_account="A1T", instrument="USDRUB_TOM"
    )
    house.clock("2026-03-02 11:00")
    house.do("replace_trade_account", key="moved", trade=Trade.objects.get(order=number).number, trade_account="A2T")
    record = Program("operator").read(f"offers/{number}/record/")
    assert [each["key"] for each in record["commands"]] == ["mine", "taker", "withdrawn", "moved"]
    assert [each["kind"] for each in record["amendments"]] == ["reassigned"]
    assert "Account replaced" in house.browser("operator").get(f"/offers/{number}/record/").text


def test_a_members_text_cannot_pass_for_a_line_of_the_printed_record(house):
    mine = {"trade_account": "A1T", "side": "buy", "lots": 5, "reference": "Мой\u2028  filled: 5\u202e"}
    lines = run("order_record", house.do("order", "alfa.dealer", **mine, **TERMS)["order"]).splitlines()
    assert {each for each in lines if each.startswith("  filled: ")} == {"  filled: 0"}
    assert any(r'"Мой\u2028  filled: 5\u202e"' in each for each in lines)
