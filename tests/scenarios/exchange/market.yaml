title: A market order takes what there is within the band, and never queues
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

  - order: {ref: s1, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 5, price: 100}
  - order: {ref: s2, trade_account: G1T, instrument: OKA_T1, side: sell, lots: 5, price: 110}
  - order: {ref: m1, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 11, rest: fill_or_kill}
  - expect: {ref: m1, status: cancelled, fills: []}
  - order: {ref: m2, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 11}
  - expect: {ref: m2, status: cancelled, reason: lapsed, fills: [[5, 100], [5, 110]]}
  - expect: {book: OKA_T1, bids: [], asks: []}
  - order: {ref: m3, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 1, rest: book_only}
    refused: bad_terms
  # It is checked at the band's edge: a loss of 10 and a risk of 10 on each of 60,000 shares.
  - order: {ref: m4, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 6000}
    refused: limit
  - order: {ref: l4, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 6000, price: 100}
