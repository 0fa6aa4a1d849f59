"""Periodic fees and the bonus, levied at mark to market: once for each period, however late (CR 18.5-18.8, 18.13)."""

from datetime import date
from decimal import Decimal

from django.db.models import Max, Q

from clearing.commands import Books
from clearing.commands.charges import FEES_PAGE, post_charge
from clearing.commands.letters import write
from clearing.commands.sessions import day_opened
from clearing.models import Cause, Member, Notice, Session, SettlementAccount
from clearing.models.charges import Charge
from clearing.models.letters import Topic
from clearing.models.tariffs import BilledMonth, CountedAccount, FeeArrangement
from clearing.queries.fees import orders_by_day, variable_parts
from clearing.queries.tariffs import level_3_accounts, main_fee_account
from clearing.rules import periodic_fees
from clearing.rules.periodic_fees import Parts, month_of, months, next_month, quarter_of
from clearing.rules.phrases import Amount, Month, Value, keep
from clearing.rules.wording import gettext_noop as _

Kind = Charge.Kind
Status = BilledMonth.Status


def levy_fees(books: Books, session: Session, member: str) -> None:
    """Its own, and those of the trading members that it pays for. What no account can pay waits for one that can."""
    served = SettlementAccount.objects.filter(member=member).values("trading_member")
    charges: list[Charge] = []
    for code in FeeArrangement.objects.filter(Q(member=member) | Q(member__in=served)).values_list("pk", flat=True):
        books.hold(code)  # another clearing member's step may ask who pays for the same trading member
        account = main_fee_account(books.members[code])
        if account and account.member_id == member:
            charges += _Bill(books, books.members[code], account, session.date).levy()
    if charges:
        write(
            books,
            member,
            Topic.NOTICE,
            f"charge {charges[0].number}",
            _("Fees due on {due}"),
            _("Fees of {fees} RUB, and a bonus of {bonus} RUB, are in the pool of {due}.")
            if any(each.kind == Kind.BONUS for each in charges)
            else _("Fees of {fees} RUB are in the pool of {due}."),
            page=FEES_PAGE,
            kind=Notice.Kind.CHARGE,
            due=charges[0].value_date,
            fees=sum((each.amount for each in charges if each.amount > 0), Decimal()),
            bonus=sum((-each.amount for each in charges if each.amount < 0), Decimal()),
        )


class _Bill:
    """What one member owes on the morning of one day."""

    def __init__(self, books: Books, member: Member, account: SettlementAccount, day: date) -> None:
        self._books, self._member, self._account, self._day = books, member, account, day
        self._months = BilledMonth.objects.filter(member=member)
        self._charges: list[Charge] = []

    def levy(self) -> list[Charge]:
        self._open_months()
        unfinished = list(self._months.filter(status__in=[Status.RUNNING, Status.WITHHELD]))
        if running := [month for month in unfinished if month.status == Status.RUNNING]:
            self._new_accounts(running[-1])
        for month in unfinished:
            self._additional_fees(month)
            if self._day >= next_month(month.month):
                month.status = self._bonus(month)
            month.save()
        return self._charges

    def _open_months(self) -> None:
        arrangement = FeeArrangement.objects.select_related("plan").get(member=self._member)
        if not (arrangement.plan and arrangement.billed_from):
            return
        if self._member.status not in (Member.Status.ADMITTED, Member.Status.SUSPENDED):
            FeeArrangement.objects.filter(member=self._member).update(billed_from=self._day)
            return
        last = self._months.aggregate(last=Max("month"))["last"]
        for first_day in months(max(arrangement.billed_from, next_month(last) if last else date.min), self._day):
            month = BilledMonth.objects.create(
                member=self._member,
                month=first_day,
                plan=arrangement.plan,
                counted_until=max(first_day, arrangement.billed_from),
                **arrangement.plan.terms._asdict(),
            )
            self._fixed_fees(month)

    def _fixed_fees(self, month: BilledMonth) -> None:
        terms, quarter = month.terms, quarter_of(month.month)
        fixed = periodic_fees.fixed_part(terms, is_clearing=self._member.is_clearing)
        self._charge(Kind.FIXED, month, fixed, month.month)
        if not self._months.filter(month__gte=quarter, month__lt=month.month).exists():
            which = {"quarter": str(quarter.month // 3 + 1), "year": str(quarter.year)}
            self._charge(Kind.RECURRING, month, Parts(exchange=terms.quarterly), quarter, **which)
        kept = level_3_accounts(self._member.code).filter(is_closed=False)
        # For a month that is past, only those that are known to be older than the gap.
        count = (kept if month.month == month_of(self._day) else kept.exclude(counted=None)).count()
        price = terms.level_3_monthly
        self._charge(
            Kind.LEVEL_3_KEEPING, month, Parts(house=count * price), month.month, count=Amount(count), price=price
        )

    def _new_accounts(self, month: BilledMonth) -> None:
        fee = Parts(house=month.terms.level_3_opening)
        for opened in level_3_accounts(self._member.code).filter(counted=None):
            CountedAccount.objects.create(trade_account=opened)
            self._charge(Kind.LEVEL_3_OPENING, month, fee, None, trade_account=opened.code)

    def _additional_fees(self, month: BilledMonth) -> None:
        """A day's orders that all came from one trade account are paid for there (CR 18.6)."""
        terms, until = month.terms, min(self._day, next_month(month.month))
        if terms.order_fee and month.counted_until < until:
            for day, orders, only_account in orders_by_day(self._member, month.counted_until, until):
                payable = SettlementAccount.objects.filter(member=self._account.member_id, is_closed=False)
                account = only_account if payable.filter(code=only_account).exists() else None
                fee = periodic_fees.additional_fee(terms, orders)
                counts = {"orders": Amount(orders), "free": Amount(terms.free_orders)}
                self._charge(Kind.ADDITIONAL, month, fee, day, account, day=day, price=terms.order_fee, **counts)
        month.counted_until = max(month.counted_until, until)

    def _bonus(self, month: BilledMonth) -> Status:
        """It waits for a suspended member until the end of the next month."""
        terms, until = month.terms, next_month(month.month)
        paid = variable_parts(self._member, month.month, until) if terms.bonus_rate else Parts()
        if not (bonus := periodic_fees.bonus(terms, paid)).total:
            return Status.DONE
        is_admitted = self._member.is_admitted and self._books.members[self._account.member_id].is_admitted
        if self._day >= next_month(until) and (month.status == Status.WITHHELD or not is_admitted):
            return Status.FORFEITED
        if not is_admitted:
            return Status.WITHHELD
        workings = {"house": paid.house, "exchange": paid.exchange, "threshold": terms.bonus_threshold}
        self._charge(Kind.BONUS, month, bonus, month.month, rate=Amount(terms.bonus_rate), **workings)
        return Status.DONE

    def _charge(
        self,
        kind: Charge.Kind,
        month: BilledMonth,
        parts: Parts,
        period: date | None,
        account: str | None = None,
        /,
        **values: Value,
    ) -> None:
        if not parts.total:
            return
        workings = keep(values | {"plan": month.plan_id, "month": Month(month.month)})
        terms = {"kind": kind, "cause": Cause.TARIFF, "member": self._member, "period": period, "workings": workings}
        payer = self._books.lineage(account)[-1].code if account else self._account.code
        self._charges.append(post_charge(self._books, payer, parts, self._day, account, **terms))


day_opened.register(levy_fees)
