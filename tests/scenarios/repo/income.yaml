title: Amortisation in dollars and a dividend after a split pass to the seller
start: 2026-03-02 11:00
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
  - add_asset: {code: USD, kind: currency}
  - publish_risk: {asset: USD, price: 80, rates: [10, 20, 30], limits: [1000000, 5000000], band: [70, 90]}
  - import_prices:
      securities: [{asset: EURO, kind: bond, face_value: 1000, face_currency: USD, matures: 2026-04-06}]
      schedules:
        - asset: EURO
          periods:
            - {start: 2025-09-04, end: 2026-03-05, interest: 18.20, repaid: 400}
            - {start: 2026-03-05, end: 2026-04-06, interest: 3.20, repaid: 600}
  # 95 per cent and 179 days at 0.10 are 967.90 USD.
  - publish_risk: {asset: EURO, price: 77432, rates: [10, 20, 30], limits: [1000000, 5000000], band: [70000, 85000], repo_band: [{days: 1, low: 0, high: 20}, {days: 365, low: 0, high: 20}]}
  - add_instrument: {<<: *repo, code: EURO_OPEN, base: EURO, lot: 1, far: OD14}
  - add_instrument: {<<: *repo, code: EURO_Y3Y4, base: EURO, lot: 1, near: T+3, far: T+4}
  - add_instrument: {<<: *repo, code: EURO_2M, base: EURO, lot: 1, far: 2M}
  - add_instrument: {<<: *repo, code: OKA_1W, far: 1W}
  - deposit: {account: A1, asset: EURO, amount: 20}
  - deposit: {account: A1, asset: OKA, amount: 100}
  - offer: {trade_account: A1T, instrument: EURO_2M, side: buy, lots: 1, price: 0}
    refused: no_settlement_day

  # On 5 March it is (950 − 400) / 600 = 91.67 per cent of 600, with nothing accrued: 550.02 USD.
  - offer: {ref: later, trade_account: A1T, instrument: EURO_Y3Y4, side: buy, lots: 1, price: 0, discount: 0}
  - expect: {ref: later, value: 44001.60}
  - cancel: {ref: later}

  # One is called before the payment, and passes nothing.
  - offer: {ref: called, trade_account: A1T, instrument: EURO_OPEN, side: buy, lots: 2, price: 0, discount: 0}
  - offer: {trade_account: B1T, instrument: EURO_OPEN, side: sell, lots: 2, price: 0, discount: 0}
  - expect: {ref: called, value: 154864, accrued: 2864}
  - call_repo: {trade: called}
  - expect: {account: B1, limit: 1000000, net: {2026-03-02: {EURO: 2, RUB: -154864}, 2026-03-03: {EURO: -2, RUB: 154864}}}

  - offer: {ref: bond, trade_account: A1T, instrument: EURO_OPEN, side: buy, lots: 10, price: 0, discount: 0}
  - offer: {trade_account: B1T, instrument: EURO_OPEN, side: sell, lots: 10, price: 0, discount: 0}
  - offer: {ref: share, trade_account: A1T, instrument: OKA_1W, side: buy, lots: 10, price: 0}
  - offer: {trade_account: B1T, instrument: OKA_1W, side: sell, lots: 10, price: 0}
  - record_split: {asset: OKA, date: 2026-03-04, ratio: 2}
  - record_dividend: {asset: OKA, record_date: 2026-03-05, amount: 1.5}
  - clock: 2026-03-04 11:00
  - session: timetable
  - clock: 2026-03-05 11:00
  - session: timetable
  - clock: 2026-03-06 11:00
  - session: timetable
  - expect: {ref: bond, income: [[coupon, 182], [principal, 4000]]}
  - expect: {ref: called, income: []}
  - expect: {ref: share, income: [[dividend, 300]]}
  - clock: 2026-03-16 21:00
  - session: timetable
  - expect: {account: A1, collateral: {RUB: 1000300, USD: 8364, EURO: 20, OKA: 200}, net: {}}
  - expect: {account: B1, collateral: {RUB: 1000000}, net: {}}
