title: A limit on the average price, and an order at the weighted average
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

  - order: {ref: w0, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 1, at_average: true}
    refused: bad_terms
  - order: {ref: s1, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 10, price: 100}
  - order: {ref: s2, trade_account: G1T, instrument: OKA_T1, side: sell, lots: 20, price: 104}
  # Ten lots gain 1 each on the limit, and each lot at 104 loses 3. So three of those fit.
  - order: {ref: b, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 20, price: 101, average_limit: true}
  - expect: {ref: b, status: open, fills: [[10, 100], [3, 104]]}
  # 1,312 / 13 = 100.923077.
  - expect: {book: OKA_T1, bids: [[101, 7]], asks: [[104, 17]], weighted_average: 100.923077}
  - order: {ref: w, trade_account: G1T, instrument: OKA_T1, side: buy, lots: 2, at_average: true}
  - expect: {book: OKA_T1, bids: [[101, 7], [100.92, 2]]}
