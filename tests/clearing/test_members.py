"""Members, their clients and logins (CR 4, 5; OTC 7), and what each role may do."""

from clearing.commands import COMMANDS, submit
from clearing.models import Client, Login, Order
from clearing.rules.roles import MEMBER_ROLES, Caller
from tests.house import offer
from tests.path.audits import assert_right_and_replayable


def code_of(answer):
    return answer.refusal and answer.refusal.code


def test_an_applicant_may_be_funded_but_trades_only_once_admitted(house):
    house.do("add_member", "operator", code="DELT", category="B", admitted=False)
    house.open_account("D1", member="DELT")
    house.do("deposit", account="D1", asset="RUB", amount=100_000)
    assert code_of(submit(offer("D1T", "buy"))) == "not_admitted"
    house.do("admit_member", "operator", code="DELT")
    assert code_of(submit(offer("D1T", "buy"))) is None
    assert code_of(house.ask("add_member", code="delt")) == "already_exists"


def test_a_suspended_member_loses_its_offers_and_withdraws_nothing_but_still_settles(house):
    house.trade("A1T", "B1T", instrument="USDRUB_TOD")
    number = house.offer("A3T", "buy")
    house.do("suspend_member", "operator", code="ALFA", reason="Licence")
    assert Order.objects.values_list("status", "reason").get(number=number) == ("cancelled", "suspended")
    assert code_of(submit(offer("A1T", "buy"))) == "not_admitted"
    assert code_of(house.ask("withdraw", account="A1", asset="RUB", amount=1)) == "not_admitted"
    house.run()
    assert house.held("A1", "USD") == 1000
    assert_right_and_replayable()


def test_suspending_a_trading_member_stops_only_its_accounts(house):
    stopped, kept = house.offer("A3T", "buy"), house.offer("A1T", "buy")
    house.do("suspend_member", code="TRAD")
    assert dict(Order.objects.values_list("number", "status")) == {stopped: "cancelled", kept: "open"}
    assert [code_of(submit(offer(code, "buy"))) for code in ("A2T", "A1T")] == ["not_admitted", None]


def test_a_category_cannot_change_from_under_the_accounts_that_need_it(house):
    for code, category in (("ALFA", "B"), ("BETA", ""), ("TRAD", "B")):
        assert code_of(house.ask("change_member", code=code, category=category)) == "in_use"


def test_client_codes_are_each_members_own(house):
    for member in ("ALFA", "BETA"):
        house.do("add_client", f"{member.lower()}.back_office", member=member, code="C1")
    house.do("rename_client", "alfa.back_office", member="ALFA", code="C1", name="Renamed")
    assert code_of(house.ask("add_client", member="ALFA", code="c1")) == "already_exists"
    assert code_of(house.ask("add_client", "alfa.back_office", member="BETA", code="C2")) == "not_found"
    assert code_of(house.ask("rename_client", "alfa.back_office", member="BETA", code="C1", name="X")) == "not_found"
    assert dict(Client.objects.values_list("member", "name")) == {"ALFA": "Renamed", "BETA": "C1"}


def test_an_administrator_keeps_only_its_members_logins_with_members_roles(house):
    house.do("add_login", username="alfa.deputy", member="ALFA", roles=["administrator"])

    def approved(answer):
        if answer.result:
            house.do("approve_rights", "alfa.deputy", **answer.result)
        return code_of(answer)

    def add(username="alfa.new", member="ALFA", role="dealer"):
        return approved(house.ask("add_login", "alfa.administrator", username=username, member=member, roles=[role]))

    def change(username, **terms):
        return approved(house.ask("change_login", "alfa.administrator", username=username, **terms))

    assert [add(role="operations"), add("beta.new"), add(member="BETA")] == ["bad_terms", "bad_terms", "not_found"]
    assert [add(member="", role="operations"), add(), add()] == ["not_admitted", None, "already_exists"]
    assert not Login.objects.get(pk="alfa.new").has_usable_password()
    assert [change(each, is_active=False) for each in ("beta.dealer", "operator")] == ["not_found"] * 2
    assert change("alfa.new", roles=["risk"]) == "bad_terms"
    assert [change("alfa.administrator", is_active=False), change("alfa.administrator", roles=["dealer"])] == [
        "in_use"
    ] * 2
    assert change("alfa.new", roles=["viewer"]) is None
    assert code_of(submit(offer("A1T", "buy"), "alfa.new")) == "not_admitted"


def test_what_each_members_role_may_do():
    """A new command that a member may send must be entered here."""
    clients = {"add_client", "rename_client"}
    accounts = {"add_account", "rename_account", "close_account", "add_trade_account", "close_trade_account"}
    allowed = {
        role: {verb for verb, each in COMMANDS.items() if Caller("login", "ALFA", frozenset({role})).may(each.power)}
        for role in MEMBER_ROLES
    }
    assert {role for role, verbs in allowed.items() if "request_report" not in verbs} == {"viewer"}
    assert all("choose_email" in verbs for verbs in allowed.values())
    assert {role: verbs - {"request_report", "choose_email"} for role, verbs in allowed.items()} == {
        "administrator": {
            *clients,
            *accounts,
            "set_account_flag",
            "set_trade_account_flag",
            *("add_login", "change_login", "approve_rights", "reject_rights", "withdraw_rights"),
            *("restore_login", "confirm_restoration", "unlock_login", "end_sign_ins", "revoke_tokens"),
            *("set_sign_in_policy", "choose_report_language"),
            *("stop_account", "resume_account", "stop_login", "set_thresholds", "set_multiplier", "open_accounts"),
            *("limit_trading_times", "name_fee_account", "pay_for_trading_member"),
            *("add_contact", "change_contact", "remove_contact", "resend_notice"),
            *("apply_for_access", "revoke_access", "set_deal_cap", "apply_for_forwarding", "revoke_forwarding"),
            *("apply_for_porting", "consent_to_porting", "decline_porting", "withdraw_porting"),
            *("set_short_limit", "keep_account_for", "allow_venue", "choose_cross_trade_rule"),
            *("set_sponsored_access", "remove_sponsored_access", "set_settlement_choices"),
        },
        "dealer": {
            *("offer", "accept", "decline", "cancel", "cancel_all"),
            *("open_auction", "cancel_auction", "take_quote"),
            *("quote", "quote_both_ways", "withdraw_quote", "withdraw_all_quotes", "keep_quotes"),
            *("offer_to_providers", "start_batch", "cancel_batch"),
            *("forward_offer", "declare_ready", "refuse_forwarded"),
            "replace_trade_account",
            *("order", "amend_order", "retime_order", "withdraw_order", "withdraw_orders"),
            *("indicate", "withdraw_indication"),
            *("complex_repo", "place_deposit", "call_repo", "report_execution", "withdraw_execution_report"),
        },
        "treasurer": {
            *("allocate", "allocate_all", "announce_payment", "ask_early_settlement"),
            *("register_bank_details", "approve_bank_details", "retire_bank_details"),
            *("request_return", "request_transfer", "approve_instruction", "cancel_instruction"),
            *("request_standing_return", "approve_standing_return", "stop_standing_return"),
            *("pay_into_fund", "take_from_fund"),
            *("instruct_depository", "approve_delivery", "cancel_delivery", "transfer_position"),
            *("move_profile", "return_profile", "add_to_pool", "take_from_pool"),
        },
        "back_office": clients,
        "viewer": set(),
    }
