title: Kill balance, fill or kill, and enqueue or kill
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
  - order: {ref: s2, trade_account: G1T, instrument: OKA_T1, side: sell, lots: 10, price: 101}
  - order: {ref: k1, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 21, price: 101, rest: fill_or_kill}
  - expect: {ref: k1, status: cancelled, reason: lapsed, fills: []}
  - order: {ref: k2, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 1, price: 100, rest: book_only}
  - expect: {ref: k2, status: cancelled, reason: would_trade, fills: []}
  - order: {ref: k3, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 1, price: 99.99, rest: book_only}
  - expect: {book: OKA_T1, bids: [[99.99, 1]], asks: [[100, 10], [101, 10]]}
  - order: {ref: k4, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 12, price: 101, rest: fill_or_kill}
  - expect: {ref: k4, status: traded, fills: [[10, 100], [2, 101]]}
  - order: {ref: k5, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 12, price: 101, rest: cancel}
  - expect: {ref: k5, status: cancelled, reason: lapsed, fills: [[8, 101]]}
  - expect: {book: OKA_T1, bids: [[99.99, 1]], asks: []}
