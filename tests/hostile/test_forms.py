"""Every page of the portal and of admin, with nasty values in its address, its filters and its forms."""

import traceback
from contextlib import contextmanager
from copy import deepcopy
from html.parser import HTMLParser
from unittest.mock import patch

import pytest
from django.http import QueryDict
from django.urls import NoReverseMatch, reverse

from tests import walks as audiences
from tests.admin.desk import addresses
from tests.hostile.sweeping import DATES, HOUSE, LARGEST, MEMBER, SMALLEST, stage, walks
from tests.web.reading import content

PAGES, REGISTERS = walks("PAGES", usually=["fees", "limits"]), walks("REGISTERS", usually=["banks"])
NASTY = {
    "figure": [LARGEST, f"-{LARGEST}", SMALLEST, "0", "9" * 59, "NaN"],
    "number": [LARGEST, "0", "-1", str(2**31), "9" * 5000, "NaN", "1e999999"],
    "date": DATES,
    "datetime-local": [f"{DATES[0]}T00:00", f"{DATES[-1]}T23:59"],
    "time": ["00:00", "23:59:59"],
    "choice": ["a\0b"],
    "text": ["a\0b", "{0} %s {x", "ß" * 32, "²", "9" * 5000],
}
NASTY["unknown"] = [*NASTY["text"], LARGEST, "1e999999", "-1", DATES[0], DATES[-1]]
USUAL = {"figure": "1", "number": "1", "date": "2026-03-03", "time": "12:00", "datetime-local": "2026-03-02T12:00"}
SWEPT = set()


class Fields(HTMLParser):
    """The kind of each field of a page, and a value that it might take."""

    def __init__(self, response):
        super().__init__()
        self.kinds, self.values, self._select = {}, {}, None
        if "html" in response.get("Content-Type", ""):
            self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, kind = given.get("name"), given.get("type", "text")
        if tag == "select":
            self._select, self.kinds[name] = (name, "required" in given), "choice"
        elif tag == "option" and self._select:
            name, is_required = self._select
            if "selected" in given or name not in self.values or (is_required and not self.values[name]):
                self.values[name] = given.get("value") or ""
        elif tag in ("input", "textarea") and name and kind != "file":
            is_box = kind in ("checkbox", "radio")
            kind = "choice" if is_box else "figure" if "figure" in given.get("class", "") else kind
            self.kinds[name] = kind if kind in NASTY else "text"
            if not is_box or "checked" in given or "required" in given:
                blank = "on" if is_box else USUAL.get(kind, "X1") if "required" in given else ""
                self.values.setdefault(name, given.get("value") or blank)


@contextmanager
def names_read():
    """Those that a view looks for in its query or its form, shown on its page or not; each with the code that looks."""
    names = {}

    def noting(method):
        def noted(self, name, *more, **options):
            if name not in {"csrfmiddlewaretoken", "nonce", *names}:
                frames = (frame.f_code for frame, _line in traceback.walk_stack(None))
                names[name] = next(code for code in frames if "/portal/" in code.co_filename)
            return method(self, name, *more, **options)

        return noted

    methods = {name: noting(getattr(QueryDict, name)) for name in ("__getitem__", "getlist", "__contains__")}
    with patch.multiple(QueryDict, **methods):
        yield names


def sweep(browser, address, faults, sent=None):
    def send(method, given, *changed):
        with faults.trying(method, address, *changed):
            cookies = deepcopy(browser.cookies)  # signing out is undone too
            response = getattr(browser, method)(address, given)
            browser.cookies = cookies
            faults.note(response.status_code)
            if response.streaming:
                content(response)
            return response

    with names_read() as asked:
        fields = Fields(opened := send("get", {}))
    # A list's filters are many and alike, so those of a kind are tried together.
    groups = {}
    for name in sorted(asked if opened.status_code == 200 else ()):
        kind = fields.kinds.get(name, "unknown")
        if kind in ("unknown", "choice") or name.endswith("-q"):  # most are read by code that all pages share
            if (reading := (name.rpartition("-")[2], asked[name])) in SWEPT:
                continue
            SWEPT.add(reading)
        is_of_a_list = kind != "unknown" or name.endswith(("-page", "-sort"))
        groups.setdefault((kind, "" if is_of_a_list else name), []).append(name)
    usual = {name: value for name, value in fields.values.items() if name in asked and "-" not in name}
    for (kind, _alone), names in groups.items():
        for value in NASTY[kind]:
            send("get", usual | dict.fromkeys(names, value), names, value)
    if sent is None:
        return
    usual = fields.values | sent
    with names_read() as posted:
        send("post", usual, usual)
    for name in sorted(posted.keys() - (asked.keys() - fields.kinds.keys())):
        if "-" not in name or name not in asked:
            for value in NASTY[fields.kinds.get(name, "unknown")]:
                send("post", usual | {name: value}, name, value)
    if sizes := [name for name in posted if fields.kinds.get(name) == "figure" and usual.get(name)]:
        send("post", usual | dict.fromkeys(sizes, LARGEST), sizes, LARGEST)


def signed_in(house, login):
    browser = house.browser(login)
    browser.raise_request_exception = False
    return browser


@pytest.mark.parametrize("subject", PAGES)
def test_no_page_breaks(house, faults, subject):
    things = stage(house, PAGES[subject])
    member, chief = signed_in(house, MEMBER), signed_in(house, HOUSE)
    for name, rule in PAGES[subject].rules.items():
        browser = chief if rule.audience == audiences.HOUSE else member
        sweep(browser, reverse(name, args=[things[rule.of]] if rule.of else []), faults, rule.sent)
        for part in ("a\0b", "ß" * 300, 0, 10**30) if rule.of else ():
            try:
                address = reverse(name, args=[part])
            except NoReverseMatch:
                continue
            with faults.trying(address):
                faults.note(browser.generic("GET" if rule.sent is None else "POST", address).status_code)
    assert faults.tried >= len(PAGES[subject].rules)
    assert not faults.found, faults.report()


@pytest.mark.parametrize("subject", REGISTERS)
def test_no_page_of_admin_breaks(house, faults, subject):
    walk = REGISTERS[subject]
    stage(house, walk)
    chief = signed_in(house, HOUSE)
    for name, address in addresses(walk).items():
        if "_" in name:
            has_form = not name.endswith("_changelist") and name.split("_")[1] in walk.changed | walk.added
            sweep(chief, address, faults, {} if has_form else None)
        if name.endswith("_change"):
            for key in ("_00", "9" * 30, "x"):
                with faults.trying(address, key):
                    faults.note(chief.get(f"{address.rsplit('/', 3)[0]}/{key}/change/").status_code)
    assert faults.passed
    assert not faults.found, faults.report()
