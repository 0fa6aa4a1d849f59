"""Small files in the exchange's formats."""

import json


def iss(**blocks):
    """Each block is a list of rows; a column that a row lacks is null."""
    document = {}
    for name, rows in blocks.items():
        columns = list(dict.fromkeys(column for row in rows for column in row))
        document[name] = {"columns": columns, "data": [[row.get(column) for column in columns] for row in rows]}
    return json.dumps(document).encode()


def listed(code, board, **more):
    return {"SECID": code, "BOARDID": board, "LOTSIZE": 1, "FACEVALUE": 1000, "FACEUNIT": "SUR"} | more


def traded(code, board, last, **more):
    return {"SECID": code, "BOARDID": board, "SYSTIME": "2026-03-02 18:50:00", "LAST": last, "WAPRICE": last} | more


SHARES = iss(
    securities=[
        listed("OAK", "SMAL"),
        listed("OAK", "TQBR", LOTSIZE=10, FACEVALUE=3, SHORTNAME="Дуб", MINSTEP=0.01, REGNUMBER="1-02-12345-A"),
        listed("FUND", "TQTD", FACEVALUE=0),
        listed("FUND", "TQTF", FACEVALUE=0),
        listed("FAR", "TQFD"),
        listed("IDLE", "TQBR"),
    ],
    marketdata=[
        traded("OAK", "SMAL", 140),
        traded("OAK", "TQBR", 120.5, WAPRICE=120.1, BID=120.4, OFFER=120.6, VALTODAY_RUR=5000000),
        traded("FUND", "TQTD", 0.1),
        traded("FUND", "TQTF", 8.25, BID=9, OFFER=8),
        traded("FAR", "TQFD", 15),
        traded("IDLE", "TQBR", None, WAPRICE=7, BID=6.5),
    ],
)


def bonds(**changed):
    terms = {"MATDATE": "2027-07-14", "NEXTCOUPON": "2026-07-15", "COUPONPERIOD": 182, "SETTLEDATE": "2026-03-03"}
    fixed = terms | {"COUPONVALUE": 49.86, "COUPONPERCENT": 10} | changed
    return iss(
        securities=[
            listed("ELM", "TQCB", FACEVALUE=500, REGNUMBER="4B02-04-12345-A-001P", **fixed),
            listed("FLOAT", "TQOB", REGNUMBER="29001RMFS", COUPONVALUE=0, ACCRUEDINT=19.2, **terms),
            listed("EURO", "TQOD", FACEUNIT="USD", **terms | {"MATDATE": "0000-00-00"}),
        ],
        marketdata=[
            traded("ELM", "TQCB", 98.6, WAPRICE=98.5, VALTODAY_RUR=70000),
            traded("EURO", "TQOD", 80, VALTODAY_RUR=64000),
        ],
    )
