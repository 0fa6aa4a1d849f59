title: Both ways of preventing a cross trade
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
  - order: {ref: own, trade_account: A1T, instrument: OKA_T1, side: sell, lots: 5, price: 101}
  - order: {ref: s2, trade_account: G1T, instrument: OKA_T1, side: sell, lots: 5, price: 102}
  - order: {ref: b1, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 12, price: 102}
  - expect: {ref: b1, status: cancelled, reason: cross, fills: [[5, 100]]}
  - expect: {ref: own, status: open}
  - choose_cross_trade_rule: {member: ALFA, withdraw_older: true}
  - order: {ref: killed, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 6, price: 102, rest: fill_or_kill}
  - expect: {ref: own, status: open}
  - order: {ref: b2, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 7, price: 102}
  - expect: {ref: own, status: cancelled, reason: cross}
  - expect: {ref: b2, status: open, fills: [[5, 102]], shown: 2}
  # A client is another person.
  - add_client: {member: ALFA, code: KEDR}
  - order: {ref: client, trade_account: A1T, instrument: OKA_T1, side: sell, lots: 2, price: 102, client: KEDR}
  - expect: {ref: b2, status: traded}
