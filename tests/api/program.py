"""A member's program. Every answer that it gets is checked against the published schema."""

import json
from functools import cache

from django.test import Client
from django.urls import resolve
from jsonschema import Draft202012Validator

from clearing.models import Login
from portal.models import ApiToken

ROOT = "/api/v1/"
OFFER = {"trade_account": "A1T", "instrument": "USDRUB_TOM", "side": "buy", "lots": 1, "price": "80.10"}


class Program:
    def __init__(self, username=None):
        self.client, self.headers = Client(), {}
        if username:
            self.token, secret = ApiToken.issue(Login.objects.get(username=username), "test")
            self.headers = {"Authorization": f"Bearer {secret}"}

    def send(self, method, address, body="", content_type="application/json", headers=None, **query):
        response = self.client.generic(
            method, ROOT + address, body, content_type, headers=self.headers | (headers or {}), query_params=query
        )
        if response["Content-Type"] == "application/json":
            _check(method, (ROOT + address).partition("?")[0], response)
        return response

    def get(self, address, /, **query):
        return self.send("GET", address, **query)

    def post(self, address, body=None, /, key=None):
        return self.send("POST", address, json.dumps(body or {}), headers={"Idempotency-Key": key} if key else None)

    def read(self, address, /, **query):
        return _done(self.get(address, **query))

    def rows(self, address, /, **query):
        return self.read(address, **query)["results"]

    def do(self, address, body=None, /, key=None):
        return _done(self.post(address, body, key))


def error_of(response):
    return response.status_code, response.json()["code"]


def _done(response):
    assert response.status_code == 200, response.json()
    return response.json()


def _check(method, address, response):
    schema = {"$ref": "#/components/schemas/Error"}
    if response.status_code == 200:
        name = resolve(address).func.cls.operations[method.lower()].name
        schema = _operations()[name]["responses"]["200"]["content"]["application/json"]["schema"]
    Draft202012Validator(schema | {"components": _published()["components"]}).validate(response.json())


@cache
def _published():
    return Client().get(f"{ROOT}schema/").json()


@cache
def _operations():
    return {each["operationId"]: each for path in _published()["paths"].values() for each in path.values()}
