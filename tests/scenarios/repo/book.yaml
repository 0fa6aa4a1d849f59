title: A REPO book is quoted in rates, at one price and discount all day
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
  - add_instrument: &repo {code: OKA_Y0Y1, kind: repo, base: OKA, quote: RUB, lot: 10, tick: 0.01, fee: 0, fee_min: 0, near: T+0, far: T+1}
  - deposit: {account: A1, asset: OKA, amount: 1000}

  # One lot is 10 × 92.
  - order: {ref: cheap, trade_account: B1T, instrument: OKA_Y0Y1, side: sell, lots: 10, price: 7.3}
  - publish_risk: {<<: *oka, price: 110, repo_discount: 20}
  - order: {ref: dear, trade_account: G1T, instrument: OKA_Y0Y1, side: sell, value: 19000, price: 14.6}
  - expect: {ref: dear, lots: 20, value: 18400, discount: 8}
  - expect: {book: OKA_Y0Y1, asks: [[7.3, 10], [14.6, 20]]}
  - order: {trade_account: A1T, instrument: OKA_Y0Y1, side: buy, lots: 1, value: 920, price: 7.3}
    refused: bad_terms
  - order: {trade_account: A1T, instrument: OKA_Y0Y1, side: buy, lots: 1, price: 20.01}
    refused: price_band
  # At the market: 9,200 earns 1.84, and 4,600 as much.
  - order: {ref: taker, trade_account: A1T, instrument: OKA_Y0Y1, side: buy, value: 13800}
  - expect: {ref: taker, status: traded, fills: [[10, 7.3], [5, 14.6]], value: 13800, buyback: 13803.68}
  - amend_order: {order: dear, price: 10}
  - expect: {book: OKA_Y0Y1, asks: [[10, 15]]}
  - clock: 2026-03-03 11:00
  - order: {ref: next, trade_account: B1T, instrument: OKA_Y0Y1, side: sell, lots: 10, price: 7.3}
  - expect: {ref: next, value: 8800, discount: 20}
  - session: settlement
  - expect: {account: A1, collateral: {RUB: 999996.32, OKA: 1000}}
