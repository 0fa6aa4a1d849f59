title: A queued order trades in parts, reserves what is left, and pays its fee by order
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

  # 1,000 shares at 100: a fee of 100, and 10 of risk on each.
  - order: {ref: b, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 100, price: 100}
  - expect: {account: A1, limit: 1000000, planned_limit: 989900}
  # The first 10 lots pay the minimum, 25. The 90 left reserve their own fee, 90.
  - order: {ref: s1, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 10, price: 99}
  - expect: {ref: b, status: open, fills: [[10, 100]], shown: 90, fee: 25}
  - expect: {account: A1, limit: 998975, planned_limit: 989885}
  - order: {ref: s2, trade_account: G1T, instrument: OKA_T1, side: sell, lots: 10, price: 100}
  - expect: {ref: b, fee: 25}
  - order: {ref: s3, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 30, price: 100}
  - expect: {ref: b, fee: 50}
  - cancel: {ref: b}
  - expect: {ref: b, status: cancelled, reason: withdrawn, fills: [[10, 100], [10, 100], [30, 100]]}
  - expect: {account: A1, limit: 994950, planned_limit: 994950}
  - cancel: {ref: b}
    refused: not_open
  - order: {ref: big, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 10000, price: 100}
    refused: limit
  - order: {ref: far, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 1, price: 110.01}
    refused: price_band
