from django.core.management import call_command

from portal.api.reference import openapi


def parts(schema):
    yield schema
    for part in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
        yield from parts(part)


def test_it_is_valid_with_no_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yaml", skip_checks=True)
    assert "/api/v1/offers/batch/" in (tmp_path / "schema.yaml").read_text()


def test_no_figure_is_a_json_number():
    kinds = {str(part["type"]) for part in parts(openapi()) if isinstance(part, dict) and "type" in part}
    assert "string" in kinds
    assert not [kind for kind in kinds if "number" in kind]


def test_choices_of_one_name_are_kept_apart():
    def kinds(terms):
        return openapi()["components"]["schemas"][terms]["properties"]["kind"]["enum"]

    assert "metal" in kinds("AddAssetTerms")
    assert "swap" in kinds("AddInstrumentTerms")
    assert "netting" in kinds("BeginSessionTerms")
