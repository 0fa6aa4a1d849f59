title: 100,000,000 RUB at 16 per cent earns 481,113.86 from 29 December 2023 to 9 January 2024
start: 2023-12-29 12:00
steps:
  - add_asset: {code: OKA, kind: share}
  - publish_risk: &oka {asset: OKA, price: 100, rates: [10, 20, 30], limits: [1000000, 5000000], band: [70, 130], repo_band: [{days: 1, low: 0, high: 20}, {days: 365, low: 0, high: 20}]}
  - add_member: {code: ALFA, category: B}
  - add_account: {code: A1, member: ALFA}
  - add_trade_account: {code: A1T, account: A1}
  - deposit: {account: A1, asset: RUB, amount: 1000000}
  - add_member: {code: BETA, category: B}
  - add_account: {code: B1, member: BETA}
  - add_trade_account: {code: B1T, account: B1}
  - deposit: {account: B1, asset: RUB, amount: 1000000}
  - add_instrument: &repo {code: OKA_Y0Y1, kind: repo, base: OKA, quote: RUB, lot: 10, tick: 0.01, fee: 0, fee_min: 0, near: T+0, far: T+1}
  - set_calendar: {asset: RUB, closed: [2024-01-01, 2024-01-02, 2024-01-03, 2024-01-04, 2024-01-05, 2024-01-08]}
  - deposit: {account: A1, asset: OKA, amount: 1000000}
  - deposit: {account: B1, asset: RUB, amount: 100000000}

  # 2 days over 365, and 9 over 366.
  - offer: {ref: r, trade_account: A1T, instrument: OKA_Y0Y1, side: buy, price: 16, value: 100000000, discount: 0}
  - offer: {trade_account: B1T, instrument: OKA_Y0Y1, side: sell, price: 16, lots: 100000, discount: 0}
  - expect: {ref: r, status: traded, value: 100000000, buyback: 100481113.86, dates: [2023-12-29, 2024-01-09]}
  - session: settlement
  - clock: 2024-01-09 17:00
  - session: settlement
  - expect: {account: B1, collateral: {RUB: 101481113.86}}
