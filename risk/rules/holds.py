"""Why an asset may be held back from the daily run, in words."""

from clearing.rules.wording import gettext_noop as _
from risk.rules.assessment import Hold

MESSAGES = {
    "no_price": _("It has no price up to this day. Import its prices."),
    "unusable_prices": _(
        "None of its prices could be evaluated. Check that their days have a zero curve, and check its coupons."
    ),
    "stale_price": _("Its last price is of {date}, more than {days} Settlement Days ago. Import a newer one."),
    "jump": _(
        "The price went from {earlier} to {price} on {date}, which looks like a split. "
        "Record the split, correct the price, or accept the flag."
    ),
    "no_coupons": _("Its coupons are not known from this day to its maturity. Import its schedule."),
    "no_curve": _("There is no recent zero curve for {currency}. Import the curve."),
    "no_rate": _("There is no recent central rate of {currency}, in which it pays. Publish one."),
    "no_yield": _("No yield gives its price of {price}% of the face value. Check the price and the coupons."),
    "far_from_trades": _(
        "It traded at {traded}% of the face value, outside the level-1 range around its evaluation of {price}%. "
        "Correct the price, import its best bid and ask, or set use_external."
    ),
    "matured": _("It is repaid on {date}."),
    "too_coarse": _("Its lot allows {places} decimals, too few for a price of {price}. Check its lot."),
    "unpublishable": _("Its figures cannot be published. Check its prices and static parameters."),
    "fault": _("Its figures could not be worked out ({cause}). Check its market data."),
}


class Held(Exception):
    """Stops the work on one asset."""

    def __init__(self, code: str, **values: object) -> None:
        super().__init__(code)
        self.hold = Hold(code=code, values={name: str(value) for name, value in values.items()})


# What impossible data can raise in the arithmetic.
FAULTS = (ArithmeticError, ValueError)


def fault(error: Exception) -> Hold:
    return Hold(code="fault", values={"cause": type(error).__name__})
