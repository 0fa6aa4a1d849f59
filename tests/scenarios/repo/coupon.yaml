title: OFZ 26207 pays its coupon of 7 February 2024 during a REPO, and it passes to the seller
start: 2024-02-05 11:00
steps:
  - import_prices:
      securities: [{asset: SU26207RMFS9, kind: bond, isin: RU000A0JS3W6, face_value: 1000, matures: 2027-02-03}]
      schedules:
        - asset: SU26207RMFS9
          periods:
            - {start: 2023-08-09, end: 2024-02-07, interest: 40.64}
            - {start: 2024-02-07, end: 2024-08-07, interest: 40.64}
            - {start: 2024-08-07, end: 2025-02-05, interest: 40.64}
            - {start: 2025-02-05, end: 2025-08-06, interest: 40.64}
            - {start: 2025-08-06, end: 2026-02-04, interest: 40.64}
            - {start: 2026-02-04, end: 2026-08-05, interest: 40.64}
            - {start: 2026-08-05, end: 2027-02-03, interest: 40.64, repaid: 1000}
  # 91 per cent, and 180 of the period's 182 days: 40.19.
  - publish_risk: {asset: SU26207RMFS9, price: 950.19, rates: [10, 20, 30], limits: [1000000, 5000000], band: [900, 1000], repo_band: [{days: 1, low: 0, high: 20}, {days: 365, low: 0, high: 20}]}
  - add_instrument: &repo {code: OFZ_1W, kind: repo, base: SU26207RMFS9, quote: RUB, lot: 1, tick: 0.01, fee: 0, fee_min: 0, near: T+0, far: 1W}
  - add_member: {code: ALFA, category: B}
  - add_account: {code: A1, member: ALFA}
  - add_trade_account: {code: A1T, account: A1}
  - deposit: {account: A1, asset: RUB, amount: 1000000}
  - add_member: {code: BETA, category: B}
  - add_account: {code: B1, member: BETA}
  - add_trade_account: {code: B1T, account: B1}
  - deposit: {account: B1, asset: RUB, amount: 1000000}
  - deposit: {account: A1, asset: SU26207RMFS9, amount: 1000}
  - expect: {account: A1, limit: 1855171}

  # 18.3 per cent is 0.05 a day in a leap year: 2,993.10. Each limit moves by that alone.
  - offer: {ref: sold, trade_account: A1T, instrument: OFZ_1W, side: buy, lots: 1000, price: 18.3, discount: 10}
  - expect: {account: A1, planned_limit: 1852177.90}
  - offer: {ref: bought, trade_account: B1T, instrument: OFZ_1W, side: sell, lots: 1000, price: 18.3, discount: 10}
  - expect: {ref: sold, value: 855170, accrued: 40190, buyback: 858163.10, income: []}
  - expect: {account: A1, limit: 1852177.90}
  - expect: {account: B1, limit: 1002993.10}

  - clock: 2024-02-07 11:00
  - session: timetable
  - expect: {ref: sold, income: [[coupon, 40640]]}
  - expect: {ref: bought, income: [[coupon, -40640]]}
  - expect: {account: A1, net: {2024-02-07: {RUB: 40640}, 2024-02-12: {RUB: -858163.10, SU26207RMFS9: 1000}}}
  # The issuer pays the buyer, which passes it all on.
  - expect: {account: B1, limit: 1002993.10, net: {2024-02-12: {RUB: 858163.10, SU26207RMFS9: -1000}}}

  # Nothing has accrued on the coupon's own day, and a REPO that starts then passes nothing.
  - offer: {ref: on_the_day, trade_account: B1T, instrument: OFZ_1W, side: buy, lots: 10, price: 0, discount: 0}
  - offer: {trade_account: A1T, instrument: OFZ_1W, side: sell, lots: 10, price: 0, discount: 0}
  - expect: {ref: on_the_day, accrued: 0, value: 9095.50, income: []}
  - clock: 2024-02-14 21:00
  - session: timetable
  - expect: {account: A1, collateral: {RUB: 1037646.90, SU26207RMFS9: 1000}, net: {}}
  - expect: {account: B1, collateral: {RUB: 1002993.10}, net: {}}
  - expect: {house: books, overdraft: {}}
