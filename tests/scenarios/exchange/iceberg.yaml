title: An iceberg shows its peak, and goes to the back of its price when that is refilled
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

  - order: {ref: ice, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 25, price: 100, peak: 10}
  - order: {ref: s, trade_account: G1T, instrument: OKA_T1, side: sell, lots: 6, price: 100}
  - expect: {book: OKA_T1, asks: [[100, 16]]}
  - order: {ref: b1, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 4, price: 100}
  - expect: {ref: ice, shown: 6}
  - order: {ref: b2, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 9, price: 100}
  - expect: {ref: b2, fills: [[6, 100], [3, 100]]}
  - expect: {book: OKA_T1, asks: [[100, 13]]}
  # Three of the other order, then the iceberg twice over, as one trade.
  - order: {ref: b3, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 15, price: 100}
  - expect: {ref: b3, fills: [[3, 100], [12, 100]]}
  - expect: {ref: ice, status: open, shown: 3}
  - order: {ref: small, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 101, price: 100, peak: 1}
    refused: bad_terms
