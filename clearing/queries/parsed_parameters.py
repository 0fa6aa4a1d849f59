"""Every market-wide command reloads the parameters of thousands of securities, of which it changes few."""

from django.db.models import Field, QuerySet, TextField
from django.db.models.expressions import RawSQL

from clearing.models import ParameterSet
from clearing.rules.parameters import RiskParameters

# By a digest of the whole row: its key alone would mean another row in another database.
_parsed: dict[str, RiskParameters] = {}
_TEXT: Field[str, str] = TextField()
_DIGEST = RawSQL(f"sha256(textsend({ParameterSet._meta.db_table}::text))::text", (), _TEXT)


def parameters_of(rows: QuerySet[ParameterSet]) -> dict[str, RiskParameters]:
    """Of one row for each asset. It reads and parses only those that it has not seen lately."""
    global _parsed
    known, wanted = _parsed, dict(rows.annotate(digest=_DIGEST).values_list("pk", "digest"))
    found = {digest: known[digest] for digest in wanted.values() if digest in known}
    if new := [key for key, digest in wanted.items() if digest not in found]:
        found |= {wanted[each.pk]: each.parameters for each in ParameterSet.objects.filter(pk__in=new).order_by()}
        # Room for what stands and for one past moment.
        _parsed = found if len(known) > 2 * len(found) else known | found
    return {found[digest].asset: found[digest] for digest in wanted.values()}
