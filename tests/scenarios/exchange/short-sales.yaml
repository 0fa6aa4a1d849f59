title: A limit of short sales counts what is held, sold and on offer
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

  - deposit: {account: A1, asset: OKA, amount: 30}
  - set_short_limit: {trade_account: A1T, asset: OKA, quantity: 70}
  - order: {ref: s1, trade_account: A1T, instrument: OKA_T1, side: sell, lots: 6, price: 100}
  - order: {ref: s2, trade_account: A1T, instrument: OKA_T1, side: sell, lots: 5, price: 101}
    refused: not_covered
  - order: {ref: s3, trade_account: A1T, instrument: OKA_T1, side: sell, lots: 4, price: 101}
  - order: {ref: b, trade_account: B1T, instrument: OKA_T1, side: buy, lots: 6, price: 100}
  - order: {ref: s4, trade_account: A1T, instrument: OKA_T1, side: sell, lots: 1, price: 101}
    refused: not_covered
  - cancel: {ref: s3}
  - set_short_limit: {trade_account: A1T, asset: OKA, quantity: 30, by_house: true}
  - order: {ref: s5, trade_account: A1T, instrument: OKA_T1, side: sell, lots: 1, price: 101}
    refused: not_covered
  - order: {ref: back, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 1, price: 99}
