"""Finds what would break a program that was written against an earlier surface. Whatever was only added passes."""

from math import inf

_CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
_FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")


def breaks_in_surface(old, new):
    for name in sorted(set(old["names"]) - set(new["names"])):
        yield f"{name} has gone"
    for part in ("inputs", "outputs"):
        for name, before in old[part].items():
            if (after := new[part].get(name)) is None:
                yield f"{name} has gone"
            else:
                yield from Comparison(before, after, is_input=part == "inputs").of(before, after, name)


def breaks_in_openapi(old, new):
    sent, answered = Comparison(old, new, is_input=True), Comparison(old, new, is_input=False)
    for path, methods in old["paths"].items():
        for method, before in methods.items():
            where = f"{method.upper()} {path}"
            if (after := new["paths"].get(path, {}).get(method)) is None:
                yield f"{where} has gone"
                continue
            # Generated clients name their functions by it.
            if before["operationId"] != after["operationId"]:
                yield f"{where} is no longer called {before['operationId']}"
            yield from sent.of(_request(before), _request(after), where)
            yield from answered.of(_responses(before), _responses(after), where)


def _request(operation):
    named = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", ())}
    body = operation.get("requestBody", {})
    named |= {f"body {kind}": body | content for kind, content in body.get("content", {}).items()}
    return {
        "properties": {name: each.get("schema", {}) for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


def _responses(operation):
    found = {}
    for status, response in operation["responses"].items():
        found[status] = {}
        found |= {f"{status} {kind}": each.get("schema", {}) for kind, each in response.get("content", {}).items()}
        found |= {f"{status} {name}": each.get("schema", {}) for name, each in response.get("headers", {}).items()}
    return {"properties": found}


class Comparison:
    """An input must take all that it took. An output must give all that it gave, in no new type."""

    def __init__(self, old_document, new_document, *, is_input):
        self._old, self._new, self._is_input = old_document, new_document, is_input
        self._entered = set()

    def of(self, old, new, where):
        if (pair := (id(old), id(new))) in self._entered:  # a schema that holds itself
            return []
        self._entered.add(pair)
        found = list(self._of_choices(_choices(old, self._old), _choices(new, self._new), where))
        self._entered.remove(pair)
        return found

    def _of_choices(self, olds, news, where):
        if self._is_input:
            for old in olds:
                tried = [list(self._of_one(old, new, where)) for new in news if _fits(old, new)]
                yield from min(tried, key=len, default=[f"{where} no longer takes {_kind(old)}"])
        else:
            for new in news:
                tried = [list(self._of_one(old, new, where)) for old in olds if _fits(new, old)]
                yield from min(tried, key=len, default=[f"{where} may now be {_kind(new)}"])

    def _of_one(self, old, new, where):
        before, after = set(old.get("required", ())), set(new.get("required", ()))
        for name, schema in old.get("properties", {}).items():
            if name not in new.get("properties", {}):
                yield f"{where}: {name} has gone"
                continue
            yield from self.of(schema, new["properties"][name], f"{where}: {name}")
            if not self._is_input and name in before - after:
                yield f"{where}: {name} may now be missing"
            now = new["properties"][name].get("default")
            if self._is_input and "default" in schema and now != schema["default"] and name not in after:
                yield f"{where}: {name} has another default"
        for part in ("items", "additionalProperties", "propertyNames"):
            if isinstance(old.get(part), dict) or isinstance(new.get(part), dict):
                was, now = (each[part] if isinstance(each.get(part), dict) else {} for each in (old, new))
                yield from self.of(was, now, f"{where}[]")
        for place, pair in enumerate(zip(old.get("prefixItems", ()), new.get("prefixItems", ()), strict=False)):
            yield from self.of(*pair, f"{where}[{place}]")
        if self._is_input:
            yield from (f"{where}: {name} has become required" for name in sorted(after - before))
            yield from (f"{where} {narrower}" for narrower in _narrowings(old, new))


def _choices(schema, document):
    """The schemas, each of one type, that a value may fit."""
    if "$ref" in schema:
        target = document
        for step in schema["$ref"].split("/")[1:]:
            target = target[step]
        return _choices(target, document)
    for word in ("anyOf", "oneOf", "allOf"):
        if word in schema:
            assert word != "allOf" or len(schema[word]) == 1, "schemas that are joined cannot be compared yet"
            rest = {name: value for name, value in schema.items() if name != word}
            return [rest | choice for each in schema[word] for choice in _choices(each, document)]
    if "const" in schema:
        schema = schema | {"enum": [schema["const"]]}
    kinds = schema.get("type")
    return [schema | {"type": kind} for kind in kinds] if isinstance(kinds, list) else [schema]


def _fits(value, within):
    return all(within.get(word) in (None, value.get(word)) for word in ("type", "format"))


def _kind(schema):
    return " ".join(schema[word] for word in ("format", "type") if word in schema) or "anything"


def _narrowings(old, new):
    if "enum" in new and "enum" not in old:
        yield "now takes only some values"
    elif "enum" in new:
        yield from (f"no longer takes {value!r}" for value in old["enum"] if value not in new["enum"])
    if new.get("pattern") not in (None, old.get("pattern")):
        yield "has another pattern"
    yield from (f"has a lower {word}" for word in _CEILINGS if new.get(word, inf) < old.get(word, inf))
    yield from (f"has a higher {word}" for word in _FLOORS if new.get(word, -inf) > old.get(word, -inf))
