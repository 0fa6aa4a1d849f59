"""The risk manager's console."""

from django.http import Http404
from django.utils.translation import gettext as _
from pydantic import Field

from clearing.commands.path.terms import CodeOf, Terms
from portal.api.errors import Problem, malformed
from portal.api.operations import Call, Read
from portal.api.routes import Routes
from portal.risk_console import RiskConsole, risk_console


class Failing(Terms):
    failing: CodeOf | None = Field(
        None, description="The member whose failure `cover` is of, in place of the two largest."
    )


def get_risk_console(call: Call) -> RiskConsole:
    """Cover against resources, members by limit use, open calls and concentrations, at one moment. For the house."""
    if not call.caller.is_house:
        raise Http404
    if (failing := call.query.failing) and failing not in call.present.reference.members:
        raise malformed(Problem("failing", _("no member has this code")))
    return risk_console(call.present, failing)


routes = Routes("Risk console")
routes.add("risk-console/", "risk-console", Read(get_risk_console, Failing))
