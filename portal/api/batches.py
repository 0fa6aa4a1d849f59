"""Many offers or orders in one request, one transaction and under one key."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from types import GenericAlias
from typing import Annotated, Any, NamedTuple, Self

from django.db import connection
from django.utils.translation import gettext as _
from pydantic import Field, ValidationError, create_model, model_validator
from rest_framework.response import Response

from clearing.commands import COMMANDS, Answer, Command, Request, execute
from clearing.commands.path.terms import Terms, problems
from clearing.models import JournalEntry
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop
from otc.commands.offers import Offer
from portal.api.errors import Error, Problem, malformed
from portal.api.operations import Call, Operation, marked, roles_with, terms_of
from portal.api.reading import read_body, read_key
from portal.api.shapes import render, shape_of

MOST_OFFERS = 1000
_ABOUT = (
    "Each is answered in its turn, and a refusal stops no other. With `all_or_nothing`, one refusal undoes them all: "
    "it is the answer, `problems` lists every one that failed, and the key is not used up."
)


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


class Batched(Operation):
    method = "post"
    field: str  # of the body's list

    @abstractmethod
    def commands(self, call: Call, items: list[Any]) -> list[Command]: ...

    def run(self, call: Call) -> Response:
        key, batch, login = read_key(call.request), dict(read_body(call.request, self.body)), call.caller.login
        commands, all_or_nothing = self.commands(call, batch[self.field]), batch["all_or_nothing"]
        keys = [key, *(f"{key} {place}" for place in range(1, len(commands) + 1))]  # with one to spare
        requests = [Request(command, login, each) for command, each in zip(commands, keys, strict=False)]
        with _alone_with(login, key):
            if _was_another_request(requests, JournalEntry.objects.filter(caller=login, key__in=keys)):
                return Error.of(_key_reused()).response()
            answers = execute(requests, all_or_nothing=all_or_nothing)
        is_repeat = all(answer.is_repeat for answer in answers)
        if all_or_nothing and not is_repeat and any(answer.refusal for answer in answers):
            return _undone(self.field, answers).response()
        return marked(Response({"answers": [_answer_of(each) for each in answers]}), is_repeat=is_repeat)


class EnterOffers(Batched):
    name, field = "enter_offers", "offers"
    about = f"{_ABOUT}\n\n{roles_with(Offer.power)}"
    body = BatchTerms
    answer = shape_of(BatchAnswers)

    def commands(self, call: Call, items: list[Any]) -> list[Command]:
        return [_command(Offer, dict(terms), self.field, place) for place, terms in enumerate(items)]


class MixedAnswer(NamedTuple):
    """It has either a refusal, or the result that its command's own route gives."""

    result: Any
    refusal: Error | None


class MixedAnswers(NamedTuple):
    answers: list[MixedAnswer]


class _OneOf(Terms):
    @model_validator(mode="after")
    def _has_one(self) -> Self:
        if sum(terms is not None for _word, terms in self) != 1:
            raise ValueError(_("give one of {verbs}").format(verbs=", ".join(type(self).model_fields)))
        return self


class MixedBatch(Batched):
    """Each item names one of several commands by its word. A `member` is the caller's own."""

    field = "commands"
    answer = shape_of(MixedAnswers)

    def __init__(self, name: str, title: str, **kinds: type[Command]) -> None:
        self.name, self._kinds = name, kinds
        self.about = f"{_ABOUT}\n\n{roles_with(next(iter(kinds.values())).power)}"
        words: dict[str, Any] = {word: (_terms_in_batch(kind) | None, None) for word, kind in kinds.items()}
        items: Any = GenericAlias(list, create_model(f"{title}Item", __base__=_OneOf, **words))
        listed = items, Field(min_length=1, max_length=MOST_OFFERS)
        self.body = create_model(f"{title}Terms", __base__=Terms, commands=listed, all_or_nothing=(bool, False))

    def commands(self, call: Call, items: list[Any]) -> list[Command]:
        own = {"member": call.caller.member or ""}
        given = ((self._kinds[word], terms) for item in items for word, terms in item if terms is not None)
        return [
            _command(kind, dict(terms, **own if "member" in kind.model_fields else {}), self.field, place)
            for place, (kind, terms) in enumerate(given)
        ]


def _command(kind: type[Command], terms: dict[str, Any], field: str, place: int) -> Command:
    """Only the command itself checks its terms against one another."""
    try:
        return kind(**terms)
    except ValidationError as error:
        raise malformed(*(Problem(f"{field}.{place}", message) for _term, message in problems(error))) from None


def _terms_in_batch(kind: type[Command]) -> type[Terms]:
    return create_model(f"{kind.__name__}InBatch", __base__=terms_of(kind, {"member"}))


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
    earlier = {each.key: COMMANDS[each.command].model_validate(each.terms) for each in journalled}
    return bool(earlier) and earlier != {request.key: request.command for request in requests}


def _key_reused() -> Refusal:
    message = gettext_noop("This key was used for another request.")
    return Refusal(Code.KEY_REUSED, "House rules 6", message, gettext_noop("Send a new request with a new key."))


def _undone(field: str, answers: Sequence[Answer]) -> Error:
    errors = {place: Error.of(each.refusal) for place, each in enumerate(answers) if each.refusal}
    first = errors[min(errors)]
    return first._replace(
        message=_("No offer was entered. {cause}").format(cause=first.message),
        problems=[Problem(f"{field}.{place}", error.message) for place, error in errors.items()],
    )


def _answer_of(answer: Answer) -> dict[str, Any]:
    return {
        "result": None if answer.refusal else answer.result,
        "refusal": answer.refusal and render(Error.of(answer.refusal)),
    }
