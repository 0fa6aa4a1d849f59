"""Members, their accounts, logins, rights and notices. What shuts someone out is soon undone."""

from typing import Any

from portal.simulation.cast import HOUSE, VENUE
from portal.simulation.move import Move, day, figure, its, known, row
from reports.definitions import definitions

_NEW_MEMBER = row("clearing.Member", code__startswith="N", category__in=("O", "B", "C"))
_NEW_LOGIN = row("clearing.Login", username__contains=".n")
_CHANGE = row("clearing.RightsChange", status="waiting")
_APPLICATION = row("otc.Application", status="waiting")
_CONTACT = row("clearing.Contact")
_ANNOUNCEMENT = row("clearing.Announcement", status="published")
_DECIDED = "approve_rights|approve_rights|reject_rights|withdraw_rights"
_TOPICS = [("margin_call", "shortfall"), ("notice", "announcement", "approval")]
_ON_REQUEST = [code for code, each in definitions().items() if each.on_request and not each.of_trade]
_DEALER = "{Member}.one"
_NEW_ACCOUNT: dict[str, Any] = {"parent": "{member}-1", "account": "{member}-{fresh}"}

MOVES = {
    "add_member": Move(2, code="{fresh}", category=["O", "B", "C"], admitted=[True, False]),
    "change_member": Move(code="{member}", may_cross=[True, False]),
    "suspend_member": Move(code="{member}", undo="admit_member"),
    "admit_member": Move(2, code=row("clearing.Member", status__in=("applicant", "suspended"))),
    "record_particulars": Move(member=[_NEW_MEMBER, "{weak}"], business="bank", own_funds=figure(10**8, 10**11)),
    "downgrade_member": Move(member="{weak}", undo="lift_member_restriction"),
    "lift_member_restriction": Move(),
    "terminate_member": Move(member=[_NEW_MEMBER, "{weak}"]),
    "add_provider": Move(code=["LP", "LP2"]),  # each new one lengthens every session
    "set_credit_limit": Move(provider="LP", credit_limit=[None, figure(10**6, 10**8)]),
    "add_venue": Move(code="{fresh}"),
    "allow_venue": Move(venue=VENUE, undo={"on": True}),
    "add_client": Move(code="{fresh}"),
    "rename_client": Move(code="C1"),
    "add_account": Move(2, parent="{member}-1", code="{member}-{fresh}", member=None, then="add_trade_account"),
    "add_trade_account": Move(account=known("code", "{account}"), code="{member}-{fresh}"),
    "open_accounts": Move(rows=(_NEW_ACCOUNT | {"trade_account": "{member}-{fresh}T"},)),
    "rename_account": Move(),
    "close_account": Move(2, account=row("clearing.SettlementAccount", code__contains="-N")),
    "close_trade_account": Move(2, trade_account=row("clearing.TradeAccount", code__contains="-N")),
    "keep_account_for": Move(member="BETA", account="BETA-B", section=["fx", "securities"], undo={"section": None}),
    "set_account_flag": Move(2, undo={"on": False}),
    "set_trade_account_flag": Move(2, flag=["no_short_sales", "blocked"], undo={"on": False}),
    "set_short_limit": Move(asset=["OKA", "OFZ"], quantity=[None, "{amount}"]),
    "set_multiplier": Move(3, asset=["USD", "CNY", "OKA"], factor=[1, figure(1, 3), figure(1, 12)]),
    "set_thresholds": Move(per_cents=[(1, 5), (50, 90)], then="review_alerts"),
    "review_alerts": Move(accounts=("{account}",)),
    "stop_account": Move(undo="resume_account"),
    "resume_account": Move(),
    "set_unified_pool": Move(account="{member}-1"),
    "ask_early_settlement": Move(2, account="{member}-1", date=[None, day(0, 1)], at=["13:00", "17:00", None]),
    "limit_trading_times": Move(account="{member}-1", date=day(0, 2), closes=["17:00", "19:00"]),
    "add_login": Move(
        4, member="{member}", username="{Member}.{Fresh}", roles=("dealer",), email="{Fresh}@example.org", then=_DECIDED
    ),
    "change_login": Move(2, username=_NEW_LOGIN, roles=[("dealer", "treasurer"), ("viewer",)], then=_DECIDED),
    "appoint_administrators": Move(
        member=_NEW_MEMBER, administrators=({"username": "{Member}.one"}, {"username": "{Member}.two"})
    ),
    "approve_rights": Move(change=_CHANGE),
    "reject_rights": Move(change=_CHANGE),
    "withdraw_rights": Move(change=_CHANGE),
    "stop_login": Move(username=_NEW_LOGIN),
    "restore_login": Move(2, username="{Member}.two", then="confirm_restoration"),
    "confirm_restoration": Move(username=known("username", _NEW_LOGIN), restoration=known("restoration", 1)),
    "unlock_login": Move(username="{Member}.two"),
    "end_sign_ins": Move(username=_DEALER),
    "revoke_tokens": Move(username=_DEALER),
    "set_sign_in_policy": Move(member="{member}", idle_minutes=[15, 60]),
    "require_second_factor": Move(member="{member}"),
    "apply_for_access": Move(3, username=_NEW_LOGIN, then="approve_rights grant_application|deny_application"),
    "grant_application": Move(application=_APPLICATION),
    "deny_application": Move(application=_APPLICATION),
    "revoke_access": Move(username=_NEW_LOGIN),
    "suspend_access": Move(undo={"suspended": False}),
    "set_deal_cap": Move(username=_DEALER, cap=figure(10**6, 10**8), then=_DECIDED),
    "choose_cross_trade_rule": Move(),
    "set_sponsored_access": Move(code="{fresh}", logins=("{Member}.two",), order_lots=[None, 20], day_orders=[None, 5]),
    "remove_sponsored_access": Move(code=row("exchange.Sponsorship", "code")),
    "add_contact": Move(2, member="{member}", address="{Fresh}@example.org", topics=_TOPICS),
    "change_contact": Move(contact=_CONTACT, topics=_TOPICS),
    "remove_contact": Move(contact=_CONTACT),
    "choose_email": Move(topics=[*_TOPICS, ()]),
    "repeat_notice": Move(notice=row("clearing.Notice", remind_at__isnull=False)),
    "resend_notice": Move(by=HOUSE, notice=row("clearing.Delivery", "notice_id")),
    "end_delivery": Move(letter=row("clearing.Delivery", status="waiting"), delivery=its("pk", 1)),
    "publish_announcement": Move(2),
    "correct_announcement": Move(announcement=_ANNOUNCEMENT),
    "withdraw_announcement": Move(announcement=_ANNOUNCEMENT),
    "choose_report_language": Move(),
    "request_report": Move(kind=_ON_REQUEST, date_from=day(-3, -1), date_to=day(-1, 0)),
    "correct_report": Move(report=row("reports.Report")),
}
