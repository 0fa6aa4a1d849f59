title: Securities settle at 17:00 and 19:00, delivery against payment, and a short seller is rolled over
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

  - add_instrument: {code: OKA_T0, kind: spot, base: OKA, quote: RUB, lot: 10, tick: 0.01, fee: 0, fee_min: 0, near: T+0, is_prefunded: true}
  - deposit: {account: B1, asset: OKA, amount: 100}
  - set_unified_pool: {account: A1, on: true}
  - order: {trade_account: G1T, instrument: OKA_T0, side: sell, lots: 1, price: 100}
    refused: not_covered
  - order: {trade_account: B1T, instrument: OKA_T0, side: sell, lots: 10, price: 100}
  - order: {trade_account: A1T, instrument: OKA_T0, side: buy, lots: 6, price: 100}
  - clock: 2026-03-02 17:00
  - session: timetable
  - expect: {account: A1, collateral: {RUB: 994000, OKA: 60}, net: {}}
  - order: {trade_account: A1T, instrument: OKA_T0, side: buy, lots: 4, price: 100}
  - order: {ref: s, trade_account: G1T, instrument: OKA_T1, side: sell, lots: 5, price: 100}
  - order: {ref: b, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 5, price: 100}
  - clock: 2026-03-02 19:00
  - session: timetable
  - expect: {account: B1, collateral: {RUB: 1010000}, net: {}}
  - expect: {account: A1, collateral: {RUB: 990000, OKA: 100}, net: {2026-03-02: {RUB: -25}, 2026-03-03: {RUB: -5000, OKA: 50}}}
  - clock: 2026-03-03 17:00
  - session: timetable
  - expect: {account: A1, collateral: {RUB: 984975, OKA: 150}, net: {}}
  - expect: {account: G1, collateral: {RUB: 999975}, net: {2026-03-04: {RUB: 5000, OKA: -50}}}
  - expect: {house: books, overdraft: {OKA: 50}}
