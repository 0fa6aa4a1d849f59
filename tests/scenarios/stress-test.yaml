title: A stress test calls for stress collateral, and finds that the resources do not cover the two largest
start: 2026-03-02 10:00
steps:
  - add_asset: {code: USD, kind: currency}
  - publish_risk: {asset: USD, price: 80, rates: [10, 12, 14], limits: [5000000, 9000000], band: [76, 84]}
  - add_instrument: {code: USDRUB_TOM, kind: spot, base: USD, quote: RUB, near: T+1, lot: 1000, tick: 0.01, fee: 0, fee_min: 0}
  - add_member: {code: ALFA, category: B}
  - add_member: {code: BETA, category: B}
  - add_account: {code: A1, member: ALFA}
  - add_account: {code: B1, member: BETA}
  - add_trade_account: {code: A1T, account: A1}
  - add_trade_account: {code: B1T, account: B1}
  - deposit: {account: A1, asset: RUB, amount: 20000000}
  - deposit: {account: B1, asset: RUB, amount: 50000000}
  - set_contribution: {member: ALFA, amount: 10000000}
  - set_contribution: {member: BETA, amount: 10000000}
  - pay_into_fund: {account: A1, amount: 10000000}
  - pay_into_fund: {account: B1, amount: 10000000}
  # ALFA sells 80,000,000 RUB of dollars on 10,000,000 RUB. Its market risk is 8,000,000.
  - offer: {trade_account: A1T, instrument: USDRUB_TOM, side: sell, lots: 1000, price: 80}
  - offer: {trade_account: B1T, instrument: USDRUB_TOM, side: buy, lots: 1000, price: 80}

  # The worst two days of the history: from 64 to 80 is 25 per cent.
  - import_prices:
      prices:
        - {date: 2026-02-25, asset: USD, price: 64}
        - {date: 2026-02-26, asset: USD, price: 70}
        - {date: 2026-02-27, asset: USD, price: 80}
  - set_liquidity_source: {code: LINE, name: Swap line, asset: USD, amount: 1000000}
  - run_stress_test: {}
  # 20,000,000 − 8,000,000 − 10,000,000; and 20,000,000 − 10,000,000 of collateral.
  - expect: {stress_of: ALFA, loss: 20000000, required: 2000000, uncovered: 10000000}
  - expect: {stress_of: BETA, loss: 0, required: 0, uncovered: 0}
  # ALFA's collateral and the fund are 30,000,000, or 37.5 per cent of its position.
  # BETA is to pay 80,000,000 RUB and holds 40,000,000, of which the fund could pay half.
  - expect: {stress_test: latest, cover_two: 10000000, resources: 20000000, breaking_move: 37.51, short_assets: [RUB]}

  - set_stress_scenario: {code: RUN, name: A run on the rouble, kind_moves: {currency: 50}}
  - set_liquidity_source: {code: OVERDRAFT, name: Overdraft, asset: RUB, amount: 20000000}
  - run_stress_test: {}
  - expect: {stress_of: ALFA, loss: 40000000, required: 22000000, uncovered: 30000000}
  - expect: {stress_test: latest, cover_two: 30000000, is_covered: false, short_assets: []}

  - deposit: {account: A1, asset: RUB, amount: 22000000}
  - pay_into_fund: {account: A1, amount: 22000000, kind: stress_collateral}
  # The timetable's test follows the next mark to market.
  - clock: 2026-03-03 08:00
  - session: timetable
  - expect: {stress_test: latest, cover_two: 8000000, is_covered: true, breaking_move: 65.01}
