"""Many offers in one request, one transaction and under one key."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, NamedTuple

from django.db import connection
from django.utils.translation import gettext as _
from pydantic import Field
from rest_framework.response import Response

from clearing.commands import Answer, Request, execute
from clearing.commands.path.terms import Terms
from clearing.models import JournalEntry
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop
from otc.commands.offers import Offer
from portal.api.errors import Error, Problem
from portal.api.operations import Call, Operation, marked, roles_with, terms_of
from portal.api.reading import read_body, read_key
from portal.api.shapes import render, shape_of

MOST_OFFERS = 1000


class EnteredOffer(NamedTuple):
    """`status` is `open`, or `traded` with the number of the caller's `trade`."""

    offer: int
    status: str
    trade: int | None


class BatchAnswer(NamedTuple):
    """It has either a result or a refusal."""

    result: EnteredOffer | None
    refusal: Error | None


class BatchAnswers(NamedTuple):
    answers: list[BatchAnswer]


class BatchTerms(Terms):
    offers: Annotated[list[terms_of(Offer)], Field(min_length=1, max_length=MOST_OFFERS)]  # type: ignore[valid-type]
    all_or_nothing: bool = False


class EnterOffers(Operation):
    method = "post"
    name = "enter_offers"
    about = (
        "Each offer is answered in its turn, and a refusal stops no other. With `all_or_nothing`, one refusal undoes "
        "them all: it is the answer, `problems` lists every offer that failed, and the key is not used up."
        f"\n\n{roles_with(Offer.power)}"
    )
    body = BatchTerms
    answer = shape_of(BatchAnswers)

    def run(self, call: Call) -> Response:
        key, batch, login = read_key(call.request), read_body(call.request, BatchTerms), call.caller.login
        keys = [key, *(f"{key} {place}" for place in range(1, len(batch.offers) + 1))]  # with one to spare
        requests = [Request(Offer(**dict(terms)), login, each) for terms, each in zip(batch.offers, keys, strict=False)]
        with _alone_with(login, key):
            if _was_another_request(requests, JournalEntry.objects.filter(caller=login, key__in=keys)):
                return Error.of(_key_reused()).response()
            answers = execute(requests, all_or_nothing=batch.all_or_nothing)
        is_repeat = all(answer.is_repeat for answer in answers)
        if batch.all_or_nothing and not is_repeat and any(answer.refusal for answer in answers):
            return _undone(answers).response()
        return marked(Response(render(BatchAnswers([_answer_of(each) for each in answers]))), is_repeat=is_repeat)


@contextmanager
def _alone_with(login: str, key: str) -> Iterator[None]:
    """Two batches with one key take turns, so that the second is compared with the whole of the first."""
    with connection.cursor() as cursor:
        name = [f"{login} {key}"]
        cursor.execute("SELECT pg_advisory_lock(hashtextextended(%s, 0))", name)
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(hashtextextended(%s, 0))", name)


def _was_another_request(requests: Sequence[Request], journalled: Iterable[JournalEntry]) -> bool:
    """The journal judges each key alone, and would let a longer batch enter its further offers."""
    earlier = {each.key: each.command == Offer.verb and Offer.model_validate(each.terms) for each in journalled}
    return bool(earlier) and earlier != {request.key: request.command for request in requests}


def _key_reused() -> Refusal:
    message = gettext_noop("This key was used for another request.")
    return Refusal(Code.KEY_REUSED, "House rules 6", message, gettext_noop("Send a new request with a new key."))


def _undone(answers: Sequence[Answer]) -> Error:
    errors = {place: Error.of(each.refusal) for place, each in enumerate(answers) if each.refusal}
    first = errors[min(errors)]
    return first._replace(
        message=_("No offer was entered. {cause}").format(cause=first.message),
        problems=[Problem(f"offers.{place}", error.message) for place, error in errors.items()],
    )


def _answer_of(answer: Answer) -> BatchAnswer:
    if answer.refusal:
        return BatchAnswer(None, Error.of(answer.refusal))
    return BatchAnswer(EnteredOffer(**answer.result), None)
