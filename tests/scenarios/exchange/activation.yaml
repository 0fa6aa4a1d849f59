title: An order waits for its activation time, and reserves its limit meanwhile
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

  - order: {ref: s, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 10, price: 100}
  - order: {ref: b, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 100, price: 100, activates_at: 2026-03-02T12:00+03:00}
  - expect: {account: A1, planned_limit: 989900}
  - expect: {book: OKA_T1, bids: []}
  - retime_order: {ref: b, activates_at: 2026-03-02T12:30+03:00}
  - clock: 2026-03-02 12:29
  - session: timetable
  - expect: {ref: b, fills: []}
  - clock: 2026-03-02 12:30
  - session: timetable
  - expect: {ref: b, status: open, fills: [[10, 100]], shown: 90}
  - retime_order: {ref: b, activates_at: 2026-03-02T13:00+03:00}
    refused: not_open
  - order: {ref: late, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 1, price: 100, activates_at: 2026-03-02T19:00+03:00}
    refused: market_closed
