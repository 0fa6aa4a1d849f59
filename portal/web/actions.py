"""A button that sends one command, and comes back to its page with the answer."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponseRedirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext
from pydantic import ValidationError

from clearing.commands import Command, Result, submit
from clearing.commands.path.terms import problems
from clearing.rules.phrases import cite
from clearing.rules.refusals import Refusal
from portal.web.access import Visit


def attempt(visit: Visit, command: type[Command], /, **terms: Any) -> Result | None:
    """The result; or None, with a message that says why not."""
    try:
        answer = submit(command.model_validate(terms), visit.caller.login)
    except ValidationError as error:
        messages.error(visit, "; ".join(": ".join(problem) for problem in problems(error)))
        return None
    if answer.refusal:
        tell_refusal(visit, answer.refusal)
        return None
    return answer.result


def act(visit: Visit, done: str, command: type[Command], /, **terms: Any) -> HttpResponseRedirect:
    if attempt(visit, command, **terms) is not None:
        messages.success(visit, done)
    return back(visit)


def posted(visit: Visit, *names: str) -> dict[str, str]:
    """What a button has sent."""
    return {name: visit.POST.get(name, "") for name in names}


def tell_refusal(visit: Visit, refusal: Refusal) -> None:
    messages.error(visit, f"{' '.join(refusal.explain(gettext))} ({cite(refusal.clause, gettext)})")


def tell_of_limits(visit: Visit, result: Result) -> None:
    """After a publication. It warns every account that is below zero, whether or not it took it there."""
    if accounts := ", ".join(result["warned"]):
        warning = gettext("Negative planned limits: {accounts}. Offers cancelled: {cancelled}.")
        messages.warning(visit, warning.format(accounts=accounts, cancelled=result["cancelled"]))


def back(visit: Visit) -> HttpResponseRedirect:
    try:
        url = visit.htmx.current_url_abs_path or "/"
    except ValueError:  # the header is no address, and the command has been done all the same
        url = "/"
    return HttpResponseRedirect(url if url_has_allowed_host_and_scheme(url, allowed_hosts=None) else "/")
