"""Setting static parameters, and what then holds for each asset."""

from decimal import Decimal

import pytest
from pydantic import ValidationError

from clearing.commands.path.terms import problems
from risk.models import StaticVersion
from risk.queries.static_parameters import static_parameters
from tests.api.program import Program, error_of
from tests.house import command
from tests.path.audits import assert_right_and_replayable


@pytest.fixture
def set_for(house):
    for code in ("SBER", "GAZP"):
        house.do("add_asset", code=code, kind="share")

    def set_for(subject, **values):
        named = {"asset": subject} if subject.isupper() else {"kind": subject}
        return house.ask("set_static_parameters", "risk", values=values, **named)

    return set_for


def test_an_assets_value_stands_over_its_kinds_and_a_change_leaves_the_rest(set_for):
    set_for("share", q="4", h="1")
    set_for("SBER", q="5", n=7)
    set_for("SBER", liq="0.25")
    held = static_parameters()
    assert (held["SBER"].q, held["SBER"].h, held["SBER"].n, held["SBER"].liq) == (5, 1, 7, Decimal("0.25"))
    assert (held["GAZP"].q, held["GAZP"].n, held["USD"].q) == (4, 5, 3)
    set_for("SBER", q=None)
    assert (static_parameters(["SBER"])["SBER"].q, static_parameters(["SBER"])["SBER"].n) == (4, 7)
    cleared = StaticVersion.objects.first()
    assert (cleared.login, cleared.before, cleared.values) == ("risk", {"q": "5"}, {"n": 7, "liq": "0.25"})
    assert_right_and_replayable()


def test_what_is_so_already_makes_no_version(set_for):
    assert set_for("SBER", q="4.50").result == {"changed": 1}
    assert set_for("SBER", q="4.5", h=None).result == {"changed": 0}
    assert StaticVersion.objects.count() == 1


@pytest.mark.parametrize(
    ("terms", "problem"),
    [
        ({"values": {}}, ("", "give either a kind or an asset")),
        ({"kind": "share", "asset": "USD", "values": {}}, ("", "give either a kind or an asset")),
        ({"asset": "USD", "values": {"qq": "3"}}, ("values.qq", "no such field")),
        ({"asset": "USD", "values": {"a_up": "1.5"}}, ("values.a_up", "give 1 or less")),
        ({"asset": "USD", "values": {"q": 2.5}}, ("values.q", 'give a figure as a string, such as "80.10"')),
        ({"asset": "USD", "values": {"q": "2.1234567"}}, ("values.q", "give at most 6 decimals")),
        ({"asset": "USD", "values": {"n": "2.5"}}, ("values.n", "give a whole number")),
        ({"asset": "USD", "values": {"is_ewma": "perhaps"}}, ("values.is_ewma", "give true or false")),
    ],
)
def test_malformed_terms_are_named(terms, problem):
    with pytest.raises(ValidationError) as caught:
        command("set_static_parameters", **terms)
    assert problems(caught.value) == [problem]


def test_values_that_do_not_fit_together_are_refused(set_for):
    assert "rh1 ≤ rh2" in set_for("share", rh1=6).refusal.explain(str)[1]
    assert "There is no asset LKOH" in set_for("LKOH", q="3").refusal.explain(str)[0]
    assert "rouble" in set_for("RUB", q="3").refusal.explain(str)[0]
    assert not StaticVersion.objects.exists()


def test_a_kind_is_refused_what_would_not_fit_one_of_its_assets(set_for):
    set_for("share", rh2=8)
    set_for("SBER", rh1=7)
    for change in (6, None):
        assert "SBER" in set_for("share", rh2=change).refusal.explain(str)[0]
    assert set_for("bond", rh2=6).refusal is None
    assert static_parameters()["SBER"].rh2 == 8


def test_many_assets_change_together_or_not_at_all(house, set_for):
    assert house.ask("set_static_parameters_together", assets={"GAZP": {"q": "4"}, "SBER": {"rh3": 1}}).refusal
    assert not StaticVersion.objects.exists()
    assert house.do("set_static_parameters_together", assets={"GAZP": {"q": "4"}, "SBER": {"n": 1}}) == {"changed": 2}
    assert_right_and_replayable()


def test_the_api_tells_the_house_alone_where_each_value_comes_from(set_for):
    risk = Program("risk")
    assert risk.post("static-parameters/", {"kind": "share", "values": {"h": "1", "q": "4"}}).json() == {"changed": 1}
    risk.post("static-parameters/", {"asset": "SBER", "values": {"q": "5"}})
    held = risk.read("static-parameters/assets/SBER/")
    assert [(held["values"][name], held["sources"][name]) for name in ("q", "h", "n")] == [
        ("5", "asset"),
        ("1", "kind"),
        (5, "default"),
    ]
    assert risk.read("static-parameters/kinds/share/")["values"]["q"] == "4"
    for address in ("assets/SBER/", "kinds/share/"):
        assert error_of(Program("alfa.viewer").get(f"static-parameters/{address}")) == (404, "not_found")
