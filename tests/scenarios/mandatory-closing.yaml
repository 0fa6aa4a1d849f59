title: An unmet call is closed, in part by auction and the rest by balancing trades
start: 2026-03-02 10:00
steps:
  - add_asset: {code: USD, kind: currency}
  - publish_risk: {asset: USD, price: 80, rates: [10, 10, 10], limits: [1000000, 5000000], band: [76, 84]}
  - add_instrument: {code: USD_TOM, base: USD, quote: RUB, lot: 1000, tick: 0.01, fee: 0, fee_min: 0, kind: spot, near: T+1}
  - add_instrument: {code: USD_0313, base: USD, quote: RUB, lot: 1000, tick: 0.01, fee: 0, fee_min: 0, kind: future, expires: 2026-03-13}
  - add_member: {code: ALFA, category: B}
  - add_account: {code: A1, member: ALFA}
  - add_trade_account: {code: A1T, account: A1}
  - deposit: {account: A1, asset: RUB, amount: 1000000}
  - add_member: {code: BETA, category: B}
  - add_account: {code: B1, member: BETA}
  - add_trade_account: {code: B1T, account: B1}
  - deposit: {account: B1, asset: RUB, amount: 9000000}
  - add_member: {code: GAMA, category: B}
  - add_account: {code: G1, member: GAMA}
  - add_trade_account: {code: G1T, account: G1}
  - deposit: {account: G1, asset: RUB, amount: 9000000}
  - add_login: {username: gama.dealer, member: GAMA, roles: [dealer]}
  - apply_for_access: {ref: supplying, username: gama.dealer, access: supplier}
  - grant_application: {application: supplying}
  - offer: {trade_account: A1T, instrument: USD_0313, side: buy, lots: 100, price: 80}
  - offer: {trade_account: B1T, instrument: USD_0313, side: sell, lots: 100, price: 80}

  # At 75: 1,000,000 − 500,000 − 10 % of 7,500,000.
  - clock: 2026-03-03 06:30
  - publish_risk: {asset: USD, price: 75, rates: [10, 10, 10], limits: [1000000, 5000000], band: [72.5, 77.5]}
  - session: mark_to_market
  - expect: {account: A1, margin_call: 250000}

  # Until the deadline it is for the member to trade. Then what it has open is ended.
  - clock: 2026-03-03 17:29:30
  - balance_account: {account: A1}
    refused: not_open
  - open_auction: {ref: own, trade_account: A1T, instrument: USD_TOM, lots: 1, seconds: 60}
  - clock: 2026-03-03 17:30
  - enforce_margin_calls: {}
  - expect: {auction: own, status: cancelled}

  # Each dollar sold at 74.50 frees 7.50 of risk and costs 0.50: −250,000 + 20,000 × 7.
  - open_closing_auction: {ref: closing, trade_account: A1T, instrument: USD_TOM, lots: 20}
  - quote: {ref: ask, auction: closing, trade_account: G1T, side: sell, price: 75.5}
    by: gama.dealer
  - quote: {ref: bid, auction: closing, trade_account: G1T, side: buy, price: 74.5}
    by: gama.dealer
  - take_closing_quote: {quote: ask}
    refused: bad_terms
  - take_closing_quote: {quote: bid}
  - expect: {auction: closing, status: traded}
  - expect: {account: A1, margin_call: 110000, is_in_closing: true}

  # At the bottom of the band each frees 7.50 − 2.50, so 110,000 / 5 = 22,000 are sold, for 1,595,000.
  # BETA alone is short, and takes them all, for the future's date. The call is met, which ends an auction that is still open.
  - open_closing_auction: {ref: needless, trade_account: A1T, instrument: USD_TOM, lots: 1}
  - balance_account: {account: A1}
  - expect: {auction: needless, status: cancelled}
  - expect:
      account: A1
      limit: 0
      is_in_closing: false
      notices: [negative_limit, margin_call, closing, closing]
      net:
        2026-03-03: {RUB: -500000}
        2026-03-04: {RUB: 1490000, USD: -20000}
        2026-03-13: {RUB: -5905000, USD: 78000}  # −7,500,000 + 1,595,000
  - expect:
      account: B1
      net:
        2026-03-03: {RUB: 500000}
        2026-03-13: {RUB: 5905000, USD: -78000}

  # The auction's trade settles like any. ALFA has no dollars until its future expires, so the house carries it.
  - clock: 2026-03-03 20:00
  - session: settlement
  - clock: 2026-03-04 20:00
  - session: settlement
  - expect: {account: B1, collateral: {RUB: 9500000}}
  - expect: {account: G1, collateral: {RUB: 7510000, USD: 20000}}
