title: The weighted average, current and closing prices
start: 2026-03-02 11:00
steps:
  - add_asset: {code: OKA, kind: share}
  - publish_risk: {asset: OKA, price: 100, rates: [10, 20, 30], limits: [100000, 500000], band: [90, 110]}
  - add_instrument: {code: OKA_T1, kind: spot, base: OKA, quote: RUB, lot: 10, tick: 0.01, fee: 0.1, fee_min: 25, near: T+1}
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

  - order: {ref: s1, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 10, price: 100}
  - order: {ref: b1, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 10, price: 100}
  - expect: {book: OKA_T1, weighted_average: 100}
  - clock: 2026-03-02 11:09:30
  - order: {ref: s2, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 30, price: 104}
  - order: {ref: b2, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 30, price: 104}
  - expect: {book: OKA_T1, weighted_average: 103, current: 100}
  - clock: 2026-03-02 11:10
  - expect: {book: OKA_T1, current: 103}
  - order: {ref: s3, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 10, price: 108}
  - order: {ref: b3, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 10, price: 108}
  # The first trade is now more than ten minutes old: (30 × 104 + 10 × 108) / 40.
  - clock: 2026-03-02 11:11
  - expect: {book: OKA_T1, weighted_average: 104, current: 105}
  - clock: 2026-03-02 19:00
  - expect: {book: OKA_T1, current: 105, closing: 105}
  - order: {ref: late, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 1, price: 100}
    refused: market_closed
