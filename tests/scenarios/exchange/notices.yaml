title: Orders leave the book when the house says so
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

  - order: {ref: blocked, trade_account: A1T, instrument: OKA_T1, side: buy, lots: 1, price: 99}
  - order: {ref: suspended, trade_account: B1T, instrument: OKA_T1, side: buy, lots: 1, price: 99}
  - order: {ref: older, trade_account: G1T, instrument: OKA_T1, side: buy, lots: 4000, price: 100}
  - order: {ref: newer, trade_account: G1T, instrument: OKA_T1, side: buy, lots: 4000, price: 100}
  - stop_account: {account: A1}
  - suspend_member: {code: BETA, reason: Late}
  # 80,000 shares now need 15 each, and GAMA has 1,000,000.
  - publish_risk: {asset: OKA, price: 100, rates: [15, 20, 30], limits: [100000, 500000], band: [90, 110]}
  - expect: {ref: blocked, reason: blocked}
  - expect: {ref: suspended, reason: suspended}
  - expect: {ref: newer, reason: limit}
  - expect: {book: OKA_T1, bids: [[100, 4000]]}
  - halt_trading: {instrument: OKA_T1, reason: News, until: 2026-03-02T11:30+03:00}
  - expect: {ref: older, reason: halted}
  - order: {ref: early, trade_account: G1T, instrument: OKA_T1, side: buy, lots: 1, price: 100}
    refused: market_closed
  - offer: {trade_account: G1T, instrument: OKA_T1, side: buy, lots: 1, price: 100}
    refused: market_closed
  - clock: 2026-03-02 11:30
  - order: {ref: later, trade_account: G1T, instrument: OKA_T1, side: buy, lots: 1, price: 100}
