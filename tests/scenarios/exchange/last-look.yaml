title: A provider's quote is met only on request, and its provider has 200 ms to confirm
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

  - add_provider: {code: LP}
  - place_quote: {ref: q1, trade_account: LP-1T, instrument: OKA_T1, side: sell, lots: 10, price: 100}
  - order: {ref: s, trade_account: B1T, instrument: OKA_T1, side: sell, lots: 5, price: 100.50}
  - order: {ref: plain, trade_account: G1T, instrument: OKA_T1, side: buy, lots: 1, price: 100, rest: cancel}
  - expect: {ref: plain, fills: []}
  - order: {ref: b1, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 4, price: 101, additional_liquidity: true}
  - expect: {ref: b1, status: open, fills: [], shown: 0}
  - clock: 2026-03-02 11:00:00.199
  - confirm_last_look: {ref: b1}
  - expect: {ref: b1, status: traded, fills: [[4, 100]]}
  - expect: {ref: q1, shown: 6, fee: 0}

  # Unanswered, the quote is cancelled and the order goes on.
  - order: {ref: b2, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 6, price: 101, additional_liquidity: true}
  - clock: 2026-03-02 11:00:00.399
  - confirm_last_look: {ref: b2}
    refused: not_open
  - session: timetable
  - expect: {ref: q1, status: cancelled, reason: last_look}
  - expect: {ref: b2, status: open, fills: [[5, 100.50]], shown: 1}
  - cancel: {ref: b2}

  # One that was withdrawn meanwhile does not come back.
  - place_quote: {ref: q2, trade_account: LP-1T, instrument: OKA_T1, side: sell, lots: 3, price: 100}
  - order: {ref: b3, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 5, price: 100, additional_liquidity: true}
  - cancel: {ref: b3}
  - expect: {ref: b3, status: open, shown: 0}
  - reject_last_look: {ref: b3}
  - expect: {ref: b3, status: cancelled, reason: withdrawn}

  - set_credit_limit: {provider: LP, credit_limit: 4000}
  - place_quote: {ref: q3, trade_account: LP-1T, instrument: OKA_T1, side: sell, lots: 1, price: 100}
    refused: credit_limit
