title: An amendment is a new order at the back of the queue; if it is refused, the old one stands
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

  - order: {ref: first, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 10, price: 100}
  - order: {ref: second, trade_account: G1T, instrument: OKA_T1, side: sell, lots: 10, price: 100}
  - amend_order: {ref: again, order: first, lots: 8}
  - expect: {ref: first, status: cancelled, reason: replaced}
  - order: {ref: b, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 12, price: 100}
  - expect: {ref: second, status: traded}
  - expect: {ref: again, fills: [[2, 100]], shown: 6}
  - amend_order: {order: again, price: 120}
    refused: price_band
  - expect: {ref: again, status: open, shown: 6}
  - order: {ref: bid, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 4, price: 99}
  - amend_order: {ref: lower, order: again, price: 99}
  - expect: {ref: lower, status: open, fills: [[4, 99]], shown: 2}
