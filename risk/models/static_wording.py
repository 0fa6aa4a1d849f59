"""Static parameters in plain words, in the groups and the order in which they are shown."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing.models import Asset
from clearing.rules.figures import format_figure
from risk.rules.static_parameters import StaticParameters


class Wording(NamedTuple):
    label: StrOrPromise
    help: StrOrPromise


class Group(NamedTuple):
    title: StrOrPromise
    clause: str
    parameters: dict[str, Wording]
    kinds: Sequence[str] = tuple(Asset.Kind)  # those that it bears on


GROUPS = (
    Group(
        _("The daily run"),
        "RM 3",
        {
            "is_computed": Wording(
                _("In the daily run"), _("If not, its parameters are typed in, or published by an import of prices.")
            ),
            "auto_publish": Wording(
                _("Publish within the tolerances"), _("If not, every day's figures wait for approval.")
            ),
            "price_tolerance": Wording(_("Tolerance of the price, %"), _("A greater change waits for approval.")),
            "rate_tolerance": Wording(_("Tolerance of a rate, points"), _("A greater change waits for approval.")),
        },
    ),
    Group(
        _("Market risk rates"),
        "RM 7, 9",
        {
            "s1_min": Wording(_("Least S1, %"), _("The floor of the rate of level 1.")),
            "s2_min": Wording(_("Least S2, %"), _("The floor of the rate of level 2.")),
            "s3_min": Wording(_("Least S3, %"), _("The floor of the rate of level 3.")),
            "s_max": Wording(_("Greatest rate, %"), _("The cap of all three.")),
            "is_ewma": Wording(_("Rates follow volatility"), _("If not, they are the minimums.")),
            "q": Wording(_("Multiplier of volatility"), _("The rate covers so many standard deviations.")),
            "a_up": Wording(_("Weight of a large change"), _("Of one above the volatility, from 0 to 1.")),
            "a_down": Wording(_("Weight of a small change"), _("Of any other, from 0 to 1.")),
            "h": Wording(_("Step of a rate, points"), _("Rates are rounded up to it, and fall by one at a time.")),
            "n": Wording(_("Days before a rate may fall"), _("Trading Days after its last change.")),
            "rh1": Wording(_("Period of level 1, days"), _("The Risk Assessment Period, in Trading Days.")),
            "rh2": Wording(_("Period of level 2, days"), _("The Risk Assessment Period, in Trading Days.")),
            "rh3": Wording(_("Period of level 3, days"), _("The Risk Assessment Period, in Trading Days.")),
            "liq": Wording(_("Addition for liquidity, points"), _("It is added to the tentative rate.")),
            "sigma0": Wording(_("First volatility, %"), _("For the first two days of a history.")),
        },
    ),
    Group(
        _("Concentration limits"),
        "RM 5",
        {
            "lk1": Wording(_("LK1, units"), _("A position up to this bears S1.")),
            "lk2": Wording(_("LK2, units"), _("From LK1 up to this it bears S2, and beyond it S3.")),
            "lk_share": Wording(
                _("LK1 from volume, %"), _("Where both limits are 0, LK1 is this share of a usual day's volume.")
            ),
        },
    ),
    Group(
        _("Price evaluation"),
        "RM 6, 8",
        {
            "use_external": Wording(
                _("Use outside prices"), _("A share's outside bid and ask count; a bond's trades stand as given.")
            ),
            "book_days": Wording(
                _("Term of the order book, days"), _("Its prices are discounted over so many calendar days.")
            ),
            "stale_days": Wording(_("Days with no price"), _("After so many Settlement Days the asset is held back.")),
        },
    ),
    Group(
        _("Bonds"),
        "RM 8, 9",
        {
            "alpha": Wording(_("Weight of a day's liquidity"), _("In smoothed liquidity, from 0 to 1.")),
            "scale": Wording(_("Decay by Z-spread"), _("How fast trades lose weight, for a point of Z-spread moved.")),
            "dur_scale": Wording(
                _("Decay by duration"), _("How fast the issuer's spread loses weight, for a year of duration.")
            ),
            "issuer_gap": Wording(
                _("Greatest gap from the issuer, %"),
                _("A bond last priced further than this from its issuer's spread does not follow that spread."),
            ),
            "sigma_curve0": Wording(
                _("First volatility of the curve, points"), _("For the first two days of a history.")
            ),
            "sigma_z0": Wording(
                _("First volatility of the Z-spread, points"), _("For the first two days of a history.")
            ),
        },
        (Asset.Kind.BOND,),
    ),
    Group(
        _("Price band"),
        "RM 11",
        {
            "monitoring": Wording(_("The band is monitored"), _("It then follows S1, and is watched for widening.")),
            "x_pr": Wording(_("Range over band"), _("The risk range of level 1 is so many times the price band.")),
            "pch_max": Wording(_("Greatest rise, %"), _("The most that the band reaches above the price.")),
            "pcl_max": Wording(_("Greatest fall, %"), _("The most that the band reaches below the price.")),
        },
    ),
    Group(
        _("Carry and interest risk"),
        "RM 13, 14, 16",
        {
            "key_terms": Wording(_("Key terms, days"), _("Calendar days, such as 1 7 30 90.")),
            "repo_index": Wording(_("REPO indicator"), _("Of several, their mean is taken.")),
            "spare_index": Wording(_("Spare indicator"), _("For a term that the first does not have.")),
            "carry_rate": Wording(
                _("Fallback carry, % a year"), _("When neither the market nor standing rates give one.")
            ),
            "carry_delta": Wording(_("Its risk estimates, points"), _("Up and down from the fallback carry.")),
            "is_ewma_ir": Wording(_("Interest risk follows volatility"), _("If not, they are the minimums.")),
            "mm_delta": Wording(_("Least upward estimate, points"), _("The methodology's MMΔ.")),
            "sec_delta": Wording(_("Least downward estimate, points"), _("The methodology's SECΔ.")),
            "sigma_ir0": Wording(_("First volatility of the rate, points"), _("For the first two days of a history.")),
            "h_ir": Wording(
                _("Step of interest risk, points"), _("Rates are rounded up to it, and fall by one at a time.")
            ),
            "n_ir": Wording(_("Days before interest risk may fall"), _("Trading Days after its last change.")),
            "liq_rr": Wording(_("Addition to interest risk, points"), _("For liquidity.")),
            "x_ir": Wording(_("Range over REPO rate band"), _("The interest risk range is so many times the band.")),
        },
    ),
    Group(
        _("Rollover rate"),
        "RM 20",
        {
            "hsec_rate": Wording(_("Highest rollover rate, % a year"), _("A dividend may lower it.")),
            "lsec_rate": Wording(_("Lowest rollover rate, % a year"), _("A dividend may lower it.")),
            "t_div": Wording(_("Tax on dividends, %"), _("For a rollover across a record date.")),
        },
        Asset.SECURITIES,
    ),
    Group(
        _("Widening during the day"),
        "RM 17-19",
        {
            "shift": Wording(_("Coefficient of a widening"), _("How far one widening moves the bounds, from 0 to 1.")),
            "w": Wording(_("Nearness to a bound"), _("How near a best price must be, as a share of the band.")),
            "u": Wording(_("Time near a bound, seconds"), _("How long it must stay there.")),
            "u_evening": Wording(_("The same in the evening, seconds"), _("How long it must stay there.")),
            "w_ir": Wording(
                _("Nearness to a REPO rate's bound"), _("How near a best price must be, as a share of the band.")
            ),
            "u_ir": Wording(_("Time near a REPO rate's bound, seconds"), _("How long it must stay there.")),
            "autochange": Wording(_("Widen automatically in the evening"), _("With no one's decision.")),
            "autochange_max_evening": Wording(_("Most automatic widenings"), _("In one evening.")),
        },
    ),
)
WORDING = {name: wording for group in GROUPS for name, wording in group.parameters.items()}


def shown(name: str, value: Any) -> str:
    """A parameter's value, typed or as it is stored, for a person."""
    kind = StaticParameters.model_fields[name].annotation
    if kind is bool:
        return gettext("Yes") if value else gettext("No")
    return str(value) if kind is str else format_figure(Decimal(value))
