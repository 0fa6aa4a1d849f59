"""One person sets other figures than the methodology's, and a second approves (RM 4.6, 6.1, 7.1, 8.14, 13.9, 14.7)."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.approvals import needs_no_approval
from clearing.commands.letters import close_matter, write
from clearing.commands.lookups import bad_terms, check_asset, find, not_open
from clearing.commands.parameters import CarryTerm, RateBandTerm, about_to_publish
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, FullName, Number
from clearing.models import Asset, JournalEntry, ParameterSet, Stream
from clearing.models.notices import Topic
from clearing.queries import changes
from clearing.rules.figures import places_of
from clearing.rules.money import RUB
from clearing.rules.parameters import KeyTerm, RateBand, check_publishable
from clearing.rules.refusals import Code, Refusal
from clearing.rules.repo import repo_discount
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.commands.proposals import AsOf, check_seen, decide, publish_figures
from risk.models import Override, Proposal
from risk.queries.overrides import starting_figures, switched_off_in
from risk.queries.runs import computed_assets
from risk.queries.static_parameters import static_parameters
from risk.rules.assessment import Proposed
from risk.rules.price_bands import price_band
from risk.rules.proposals import as_parameters
from risk.rules.repo_terms import repo_band

CLAUSE = "RM 4.6"
OVERRIDE_PAGE = "/console/runs/overrides/{}/"
LEAST_BAND_PLACES = 4

_BY_ONE_PERSON = (ParameterSet.Origin.TYPED, ParameterSet.Origin.IMPORTED)


class _OfOverride(Command):
    power = Power.SET_RISK

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True


class ProposeOverride(_OfOverride):
    """Nothing changes until a second person approves it.

    What is left out is taken from the asset's waiting proposal, or else from its standing parameters. But the band
    and the REPO discount follow a new price or S1, and the REPO rate band a new carry curve.
    """

    asset: CodeOf
    reason: FullName
    price: Figure | None = None
    rates: tuple[Figure, Figure, Figure] | None = None
    limits: tuple[Figure, Figure] | None = None
    band: tuple[Figure, Figure] | None = None
    carry: Annotated[tuple[CarryTerm, ...], Field(max_length=100)] | None = None
    repo_discount: Figure | None = None
    repo_band: Annotated[tuple[RateBandTerm, ...], Field(max_length=100)] | None = None
    rollover_rate: Figure | None = None

    def apply(self, books: Books) -> Result:
        check_asset(books, self.asset)
        if not computed_assets([self.asset]):
            message, remedy = _("{asset} is not computed."), _("Publish its parameters in Admin.")
            raise bad_terms(CLAUSE, message, remedy, asset=self.asset)
        if other := Override.objects.filter(asset=self.asset, status=Override.Status.WAITING).first():
            message, remedy = _("Override {number} of {asset} is waiting."), _("Decide or withdraw that one first.")
            raise Refusal(Code.ALREADY_EXISTS, CLAUSE, message, remedy, number=other.number, asset=self.asset)
        figures = self._figures(books)
        check_publishable(as_parameters(self.asset, figures))
        if not figures.band[0] <= figures.price <= figures.band[1]:
            raise bad_terms(CLAUSE, _("The price is outside the band."), _("Leave the band out, or move it."))
        override = Override.objects.create(
            number=books.numbers.draw(Series.OVERRIDE),
            at=books.now,
            journal=books.journal,
            proposed_by=books.caller.login,
            asset_id=self.asset,
            figures=figures.model_dump(mode="json"),
            reason=self.reason,
        )
        subject = _("An override of {asset} waits for a second person")
        _write(books, override, Topic.APPROVAL, subject, _("{login} proposes other parameters for {asset}: {reason}"))
        _tell(books, override)
        return {"override": override.number}

    def _figures(self, books: Books) -> Proposed:
        start = starting_figures(self.asset)
        given: dict[str, Any] = self.model_dump(exclude={"asset", "reason", "carry", "repo_band"}, exclude_none=True)
        if start is None and not given.keys() >= {"price", "rates", "limits"}:
            message, remedy = _("{asset} has no figures to start from."), _("Give its price, rates and limits.")
            raise bad_terms(CLAUSE, message, remedy, asset=self.asset)
        if self.carry is not None:
            given["carry"] = tuple(KeyTerm(**dict(term)) for term in self.carry)
        if self.repo_band is not None:
            given["repo_band"] = tuple(RateBand(**dict(term)) for term in self.repo_band)
        was = dict(start) if start else {}
        figures = was | given
        return Proposed(**(was | self._following(books, was, figures) | given))

    def _following(self, books: Books, was: dict[str, Any], figures: dict[str, Any]) -> dict[str, Any]:
        """What the methodology makes of the figures that differ."""
        static, price, s1 = static_parameters([self.asset])[self.asset], figures["price"], figures["rates"][0]
        is_new_price, is_new_s1 = price != was.get("price"), not was or s1 != was["rates"][0]
        following: dict[str, Any] = {"price_date": books.today} if is_new_price else {}
        if is_new_price or is_new_s1:
            places = was.get("places") or max(places_of(price), LEAST_BAND_PLACES)
            following["band"] = price_band(price, s1, static, places)
        if is_new_s1 and was.get("repo_discount") is not None:
            following["repo_discount"] = repo_discount(s1)
        if was.get("repo_band") and figures["carry"] != was["carry"]:
            highest, lowest = books.published.rollover_rate(RUB), min(static.lsec_rate, was["repo_band"][0].low)
            is_certificate = Asset.objects.filter(code=self.asset, kind=Asset.Kind.CERTIFICATE).exists()
            following["repo_band"] = repo_band(
                figures["carry"], static.x_ir, highest, lowest, is_certificate=is_certificate
            )
        return following


class ApproveOverride(_OfOverride):
    """Publishes it. It stands until a person approves a later proposal or override: no run replaces it by itself.

    It is refused if the asset has had other parameters published since it was proposed, or since `as_of`.
    """

    is_market_wide = True

    override: Number
    as_of: AsOf = None

    def apply(self, books: Books) -> Result:
        override = _waiting(books, self.override)
        if not needs_no_approval(books):
            _check_is_another(books, override, _("Ask a colleague of the risk staff to approve it."))
        check_seen([override.asset_id], max(override.journal, self.as_of or 0))
        _end(books, override, Override.Status.PUBLISHED)
        replaced = Proposal.objects.filter(asset=override.asset_id, status__in=Proposal.OPEN)
        decide(books, replaced, Proposal.Status.OVERRIDDEN, by=books.caller.login, reason=override.reason)
        return publish_figures(books, [override])


class DeclineOverride(_OfOverride):
    override: Number
    reason: FullName

    def apply(self, books: Books) -> None:
        override = _waiting(books, self.override)
        if not needs_no_approval(books):
            _check_is_another(books, override, _("Withdraw it instead."))
        override.answer = self.reason
        _end(books, override, Override.Status.DECLINED)
        subject, body = _("The override of {asset} is declined"), _("{login} has declined it: {reason}")
        _write(books, override, Topic.NOTICE, subject, body)


class WithdrawOverride(_OfOverride):
    """By the person who proposed it, while it waits."""

    override: Number

    def apply(self, books: Books) -> None:
        override = _waiting(books, self.override)
        if override.proposed_by != books.caller.login and not needs_no_approval(books):
            message, remedy = _("{login} proposed this override."), _("Decline it instead.")
            raise Refusal(Code.NOT_ADMITTED, CLAUSE, message, remedy, login=override.proposed_by)
        _end(books, override, Override.Status.WITHDRAWN)


def refuse_one_persons_figures(books: Books, rows: Sequence[ParameterSet]) -> None:
    """For a computed asset; and for one that the same person has just taken out of the daily run."""
    assets = [row.asset_id for row in rows if row.origin in _BY_ONE_PERSON]
    if not assets or needs_no_approval(books):
        return
    if computed := computed_assets(assets):
        message = _("The parameters of {asset} come from the daily run.")
        remedy = _("Propose an override, for a second person to approve.")
        raise Refusal(Code.NOT_ADMITTED, CLAUSE, message, remedy, asset=computed[0])
    had_runs = Proposal.objects.filter(asset__in=assets).values_list("asset", flat=True)
    overridden = Override.objects.filter(asset__in=assets).values_list("asset", flat=True)
    for asset in sorted(had_runs.order_by().union(overridden.order_by())):
        switched = switched_off_in(asset) or 0
        by_caller = JournalEntry.objects.filter(number=switched, caller=books.caller.login)
        since = ParameterSet.objects.filter(asset=asset, origin__in=_BY_ONE_PERSON, journal__gt=switched)
        if by_caller.exists() and not since.exists():
            message = _("You took {asset} out of the daily run yourself.")
            remedy = _("Ask a colleague of the risk staff to publish its next parameters.")
            raise Refusal(Code.SAME_PERSON, CLAUSE, message, remedy, asset=asset)


about_to_publish.register(refuse_one_persons_figures)


def _waiting(books: Books, number: int) -> Override:
    override = find(books, Override, number)
    if override.status != Override.Status.WAITING:
        raise not_open(CLAUSE, _("Override {number} is no longer waiting."), number=number)
    return override


def _check_is_another(books: Books, override: Override, remedy: str) -> None:
    if override.proposed_by == books.caller.login:
        raise Refusal(Code.SAME_PERSON, CLAUSE, _("You entered this yourself."), remedy)


def _end(books: Books, override: Override, status: Override.Status) -> None:
    override.status, override.decided_by = status, books.caller.login
    override.decided_at, override.decided_in = books.now, books.journal
    override.save()
    close_matter(override.matter)
    _tell(books, override)


def _write(books: Books, override: Override, topic: Topic, subject: str, body: str) -> None:
    write(
        books,
        None,
        topic,
        override.matter,
        subject,
        body,
        page=OVERRIDE_PAGE.format(override.number),
        asset=override.asset_id,
        login=books.caller.login,
        reason=override.answer or override.reason,
    )


def _tell(books: Books, override: Override) -> None:
    books.outbox.tell(Stream.OPERATOR, changes.mention("override", override.number))
