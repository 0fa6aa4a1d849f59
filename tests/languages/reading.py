"""Finds what is still English on a Russian page, or in a Russian PDF."""

import re
from html.parser import HTMLParser

from holidays.registry import FINANCIAL

from clearing.models import Asset, JournalEntry, Login, Market
from portal.models import ApiToken, SignIn
from risk.rules.backtest_parameters import TRIED

READ_ALOUD = ("title", "aria-label", "placeholder", "alt", "hx-confirm")
VOID = {"area", "br", "col", "hr", "img", "input", "link", "meta", "wbr"}
NOT_PROSE = {"script", "style", "pre", "code", "kbd", "textarea"}
# Names, of which Russian has no other.
NAMES = {"Novate", "Excel", "Ed25519", "camt", "pain", "openssl", "Enter", "Esc", "Tab", "Shift", "Bearer"}
NAMES |= {"English", *(word.title() for exchange in FINANCIAL for word in exchange.split("_"))}
NAMES |= {*TRIED, "p"}  # the methodology's symbols
NAMES |= {"Fitch", "Moody", "s"}  # rating agencies; the last ends "Moody's"
NAMES |= {"PostgreSQL", "Redis", "Celery", "worker", "beat", "migrate"}  # what an alarm tells the operator to look at
FREE_TEXT = {"name", "file_name", "reason", "reference", "remark"}

_ADDRESS = re.compile(r"\S*@\w\S*|https?://\S+|\S+\.(pem|xsd|xml|csv|xlsx|pdf|sig|md)\b|\b[0-9a-f]{16,}\b|(?<!\S)/\S+")
_CITATION = re.compile(r"(CR|OTC|RM|TR|КЦ|camt\.|pain\.) ?[\d.,–\- ]+|\d+(\.\d+){2,}")
_WORD = re.compile(r"[A-Za-z]*[a-z][A-Za-z0-9_]*")
_ISO_DATE = re.compile(r"\b\d{4}-\d\d(-\d\d)?\b")
_POINT = re.compile(r"\b\d+\.\d+\b")
_DAY_OR_MONTH = re.compile(r"([0-2]\d|3[01])\.(0\d|1[0-2])|(0\d|1[0-2])\.20\d\d")


class _Prose(HTMLParser):
    def __init__(self):
        super().__init__()
        self.texts, self._skipped = [], []

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        is_skipped = any(self._skipped) or tag in NOT_PROSE or (tag != "html" and given.get("lang") == "en")
        if not is_skipped:
            self.texts += [given[name] for name in READ_ALOUD if given.get(name)]
        if tag not in VOID:
            self._skipped.append(is_skipped)

    def handle_endtag(self, tag):
        if tag not in VOID and self._skipped:
            self._skipped.pop()

    def handle_data(self, text):
        if not any(self._skipped):
            self.texts.append(text)


def prose(html):
    parser = _Prose()
    parser.feed(html)
    return [" ".join(text.split()) for text in parser.texts if text.strip()]


def typed_by_people():
    """The words of every command's terms, but for codes such as `buy`, which a page must put into words."""

    def texts(value, key=""):
        if isinstance(value, dict):
            return [text for name, each in value.items() for text in texts(each, name)]
        if isinstance(value, list):
            return [text for each in value for text in texts(each, key)]
        return [value] if isinstance(value, str) and (key in FREE_TEXT or not re.fullmatch(r"[a-z_]+", value)) else []

    terms = texts(list(JournalEntry.objects.values_list("terms", flat=True)))
    names = [*Login.objects.values_list("username", flat=True), *Asset.objects.values_list("name", flat=True)]
    names += [*ApiToken.objects.values_list("name", flat=True), *SignIn.objects.values_list("browser", flat=True)]
    return words_of(*terms, *names, Market.objects.get().house_name)


def words_of(*texts):
    return {word for text in texts for word in _WORD.findall(text)}


def english_in(texts, data):
    """Each text that has an English word, an ISO date or a decimal point, with the first of them."""
    found = {}
    for text in texts:
        bare = _CITATION.sub(" ", _ADDRESS.sub(" ", text))
        words = [word for word in _WORD.findall(bare) if word not in data and word not in NAMES]
        figures = [each for each in _POINT.findall(bare) if not _DAY_OR_MONTH.fullmatch(each)]
        if wrong := [*words, *(each[0] for each in _ISO_DATE.finditer(bare)), *figures]:
            found[text] = wrong[0]
    return found
