"""The steps of the fire drill. Each is judged done from the registers, so it may be taken on any page."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext

from clearing.models import BalancingTrade, Default, MarginCall, Porting, Trade
from clearing.queries.market import Present
from otc.commands.closing import REFERENCE
from portal.demo.drill import drill_members

Status = Default.Status


class DrillStep(NamedTuple):
    """It is taken on the page at `url` or, if it is someone else's part, by the drill's own button `play`."""

    title: str
    advice: str
    is_done: bool
    label: str
    url: str = ""
    play: str = ""
    is_skipped: bool = False


class Drill(NamedTuple):
    member: str
    steps: list[DrillStep]
    default: Default | None

    @property
    def current(self) -> DrillStep | None:
        return next((each for each in self.steps if not each.is_done), None)


def latest_drill(present: Present) -> Drill | None:
    if not (members := drill_members(present)):
        return None
    member = members[-1]
    default = Default.objects.filter(member=member).exclude(status=Status.WITHDRAWN).first()
    return Drill(member, [*_before(present, member, default), *_after(member, default)], default)


def _before(present: Present, member: str, default: Default | None) -> list[DrillStep]:
    account = f"{member}-OWN"
    is_called = MarginCall.objects.filter(account=account, met_at=None, due_at__gt=present.now).exists()
    has_closed = (
        BalancingTrade.objects.filter(account=account).exists()
        or Trade.objects.filter(member=member, reference=REFERENCE).exists()
    )
    reason = gettext("A margin call was not met")
    return [
        DrillStep(
            gettext("The margin call goes unmet"),
            gettext("See it on the risk console. The member will not pay, so move the clock to its deadline."),
            not is_called,
            gettext("Let the deadline pass"),
            play="deadline",
        ),
        DrillStep(
            gettext("Close what you can"),
            gettext("Hold an auction for all or part of the position, and take the best price. It will not be enough."),
            bool(has_closed or default),
            gettext("Close positions"),
            reverse("closing", args=[account]),
            is_skipped=bool(default) and not has_closed,
        ),
        DrillStep(
            gettext("Propose a default"),
            gettext("Its collateral is gone, and no trade would restore its limit."),
            bool(default),
            gettext("Propose a default"),
            reverse("propose-default", query={"member": member, "reason": reason}),
        ),
    ]


def _after(member: str, default: Default | None) -> list[DrillStep]:
    page = default.page if default else ""
    is_closed_out = bool(default and default.closed_out_at)
    porting = Porting.objects.filter(member=member, consented_at__isnull=False).first()
    is_ported = bool(porting and porting.status == Porting.Status.DONE)
    return [
        DrillStep(
            gettext("A second operator declares it"),
            gettext("Sign in as the other operator in a private window, or let your colleague do it."),
            bool(default and default.decided_at),
            gettext("Ask your colleague"),
            play="declare",
        ),
        DrillStep(
            gettext("Its client finds another member"),
            gettext("Sosna Grain is segregated. It applies to move to URAL, which consents."),
            is_closed_out or is_ported or bool(porting and porting.is_open),
            gettext("Take the application"),
            play="consent",
            is_skipped=is_closed_out and not porting,
        ),
        DrillStep(
            gettext("Port the client"),
            gettext("Its contracts and collateral move in one step, and bear none of the loss."),
            is_closed_out or is_ported,
            gettext("To the porting"),
            reverse("porting", args=[porting.number]) if porting else "",
            is_skipped=is_closed_out and not is_ported,
        ),
        DrillStep(
            gettext("Close the member out"),
            gettext("Balancing trades flatten what is left, and its account becomes one sum."),
            is_closed_out,
            gettext("To the default"),
            page,
        ),
        DrillStep(
            gettext("Apply the waterfall"),
            gettext("See in which layer the loss stops. Each member that bears a part gets a statement."),
            bool(default and default.completed_at),
            gettext("To the default"),
            page,
        ),
        DrillStep(
            gettext("Record a recovery"),
            gettext("The liquidator pays something. It goes back to the last layer first."),
            bool(default and default.completed_at and (default.recovered or not default.recoverable)),
            gettext("Record a recovery"),
            reverse("record-recovery", args=[default.number]) if default else "",
        ),
    ]
