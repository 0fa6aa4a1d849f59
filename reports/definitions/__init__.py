"""What each report says, whatever its format. A new report is a kind, a module here, and a line below."""

from collections.abc import Callable

from reports.definitions import collateral_statement, net_obligations
from reports.models import Report
from reports.queries.cut import Cut
from reports.rules.documents import Document

DEFINITIONS: dict[str, Callable[[Cut], Document]] = {
    Report.Kind.NET_OBLIGATIONS: net_obligations.define,
    Report.Kind.COLLATERAL_STATEMENT: collateral_statement.define,
}


def document_of(report: Report) -> Document:
    return DEFINITIONS[report.kind](Cut(report))
