"""What a widening would publish now."""

from clearing.models import Asset
from clearing.rules.market import Publications
from clearing.rules.money import RUB
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _
from risk.queries.static_parameters import static_parameters
from risk.rules.widening import Bound, RateCaps, Widened, widen


def plan_widening(published: Publications, bound: Bound) -> Widened:
    """Raises the refusal that the widening would get."""
    if (parameters := published.parameters.get(bound.asset)) is None:
        message, remedy = _("{asset} has no risk parameters to widen."), _("Choose another asset.")
        raise Refusal(Code.BAD_TERMS, "RM 17.1", message, remedy, asset=bound.asset)
    is_certificate = Asset.objects.filter(code=bound.asset, kind=Asset.Kind.CERTIFICATE).exists()
    caps = RateCaps(published.rollover_rate(RUB), is_certificate)
    return widen(parameters, bound, static_parameters([bound.asset])[bound.asset], caps)
