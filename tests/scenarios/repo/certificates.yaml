title: Certificates are issued against a pool, and a deposit meets a REPO in them
start: 2026-03-02 11:00
steps:
  - add_asset: {code: OKA, kind: share}
  - publish_risk: &oka {asset: OKA, price: 100, rates: [10, 20, 30], limits: [1000000, 5000000], band: [70, 130], repo_band: [{days: 1, low: 0, high: 20}, {days: 365, low: 0, high: 20}]}
  - add_member: {code: ALFA, category: B}
  - add_account: {code: A1, member: ALFA}
  - add_trade_account: {code: A1T, account: A1}
  - deposit: {account: A1, asset: RUB, amount: 1000000}
  - add_member: {code: BETA, category: B}
  - add_account: {code: B1, member: BETA}
  - add_trade_account: {code: B1T, account: B1}
  - deposit: {account: B1, asset: RUB, amount: 1000000}
  - add_member: {code: GAMA, category: B}
  - add_account: {code: G1, member: GAMA}
  - add_trade_account: {code: G1T, account: G1}
  - deposit: {account: G1, asset: RUB, amount: 1000000}
  - add_asset: {code: GC, kind: certificate, decimals: 2}
  - publish_risk: {asset: GC, price: 1, rates: [0, 0, 0], limits: [0, 0], band: [1, 1], repo_band: [{days: 1, low: 0, high: 20}, {days: 365, low: 0, high: 20}]}
  - add_instrument: &repo {code: GC_1W, kind: repo, base: GC, quote: RUB, lot: 1, tick: 0.01, fee: 0, fee_min: 0, near: T+0, far: 1W}
  - add_instrument: {<<: *repo, code: OKA_1W, base: OKA}
  - deposit: {account: A1, asset: OKA, amount: 10000}
  - add_to_pool: {account: A1, certificate: GC, asset: OKA, amount: 1}
    refused: bad_terms
  - set_pool_assets: {certificate: GC, assets: [OKA, GC]}
    refused: bad_terms
  - set_pool_assets: {certificate: GC, assets: [OKA, RUB]}

  # A share covers 90, which is what it counted for, so the limit stays.
  - add_to_pool: {account: A1, certificate: GC, asset: OKA, amount: 10001}
    refused: not_covered
  - add_to_pool: {account: A1, certificate: GC, asset: OKA, amount: 10000}
  - add_to_pool: {account: A1, certificate: GC, asset: RUB, amount: 100000}
  - expect: {account: A1, limit: 1900000, collateral: {RUB: 900000, GC: 1000000}, pooled: {OKA: 10000, RUB: 100000}, issued: {GC: 1000000}}

  - place_deposit: {trade_account: B1T, instrument: OKA_1W, amount: 1000, rate: 7.3}
    refused: bad_terms
  - place_deposit: {trade_account: B1T, instrument: GC_1W, amount: 1000001, rate: 7.3}
    refused: not_covered
  - place_deposit: {trade_account: B1T, instrument: GC_1W, amount: 1000, rate: 0}
    refused: price_band
  - place_deposit: {ref: placed, trade_account: B1T, instrument: GC_1W, amount: 600000, rate: 7.3}
  - order: {trade_account: G1T, instrument: GC_1W, side: sell, value: 400000, price: 14.6}
  - order: {ref: borrowed, trade_account: A1T, instrument: GC_1W, side: buy, value: 1000000, price: 15}
  # Seven days earn 0.14 and 0.28 per cent.
  - expect: {ref: borrowed, fills: [[600000, 7.3], [400000, 14.6]], discount: 0, buyback: 1001960}
  - expect: {account: B1, limit: 1000840, net: {2026-03-02: {RUB: -600000}, 2026-03-09: {RUB: 600840}}}
  - take_from_pool: {account: A1, certificate: GC, asset: RUB, amount: 1}
    refused: not_covered
  - session: settlement
  - expect: {account: B1, collateral: {RUB: 400000}}
  - expect: {account: G1, collateral: {RUB: 600000, GC: 400000}}

  # The pool loses 90,000. ALFA has no certificates to give up, and owes them for when they come back.
  - publish_risk: {<<: *oka, price: 90}
  - expect: {account: A1, limit: 1808040, issued: {GC: 910000}, net: {2026-03-09: {GC: 910000, RUB: -1001960}}}
  # A holiday moves the deposit with its REPO, and the pool's shares still get their dividend.
  - set_calendar: {asset: RUB, closed: [2026-03-09]}
  - record_dividend: {asset: OKA, record_date: 2026-03-09, amount: 10}
  - clock: 2026-03-10 21:00
  - session: timetable
  - expect: {account: B1, collateral: {RUB: 1000960}, net: {}}
  - expect: {account: A1, collateral: {RUB: 997760, GC: 820000}, issued: {GC: 820000}, net: {}}
  - take_from_pool: {account: A1, certificate: GC, asset: OKA, amount: 10000}
  - take_from_pool: {account: A1, certificate: GC, asset: RUB, amount: 100000}
  - expect: {account: A1, collateral: {RUB: 1097760, OKA: 10000}, pooled: {}, issued: {}}
  - expect: {house: books, overdraft: {}}
