title: Execution reports settle a deal at once, or bring it into the first pool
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
  - add_instrument: {code: OKA_Y0, kind: spot, base: OKA, quote: RUB, lot: 10, tick: 0.01, fee: 0, fee_min: 0, near: T+0}
  - deposit: {account: A1, asset: OKA, amount: 100}

  - offer: {ref: repo_a, trade_account: A1T, instrument: OKA_Y0Y1, side: buy, lots: 10, price: 7.3, counterparty: BETA}
  - accept: {ref: repo_b, offer: repo_a, trade_account: B1T}
  - report_execution: {ref: mistaken, trades: [repo_a]}
  - expect: {ref: repo_a, legs: [[reported, first_pool], [unsettled, first_pool]]}
  - report_execution: {trades: [repo_b], is_urgent: true}
    refused: bad_terms
  - withdraw_execution_report: {ref: mistaken}
  - report_execution: {ref: urgent, trades: [repo_a], is_urgent: true}
  - report_execution: {trades: [repo_b], is_urgent: true}
  - expect: {ref: repo_b, legs: [[executed, at_once], [unsettled, first_pool]]}
  - expect: {account: A1, collateral: {RUB: 1009200}, net: {2026-03-03: {OKA: 100, RUB: -9201.84}}}
  - withdraw_execution_report: {ref: urgent}
    refused: not_open
  # Its second leg is not due yet.
  - report_execution: {trades: [repo_a]}
    refused: not_open

  # From 16:00 a deal for today is in the second pool, unless both sides report it.
  - clock: 2026-03-02 16:00
  - session: timetable
  - deposit: {account: B1, asset: OKA, amount: 100}
  - offer: {ref: one_a, trade_account: A1T, instrument: OKA_Y0, side: buy, lots: 1, price: 100, counterparty: BETA}
  - accept: {ref: one_b, offer: one_a, trade_account: B1T}
  - offer: {ref: two_a, trade_account: A1T, instrument: OKA_Y0, side: buy, lots: 2, price: 100, counterparty: BETA}
  - accept: {ref: two_b, offer: two_a, trade_account: B1T}
  - offer: {ref: three_a, trade_account: A1T, instrument: OKA_Y0, side: sell, lots: 4, price: 100, counterparty: BETA}
  - accept: {ref: three_b, offer: three_a, trade_account: B1T}
  - expect: {ref: one_a, legs: [[unsettled, second_pool]]}
  - report_execution: {trades: [one_a, two_a], is_urgent: true}
    refused: bad_terms
  - report_execution: {trades: [one_a, two_a]}
  - report_execution: {trades: [one_b]}
    refused: bad_terms
  - report_execution: {trades: [two_b, one_b]}
  - expect: {ref: one_a, legs: [[executed, first_pool]]}
  # ALFA has not yet got what it would deliver.
  - report_execution: {ref: unanswered, trades: [three_a], is_urgent: true}
  - report_execution: {trades: [three_b], is_urgent: true}
    refused: counterparty_failed
  - clock: 2026-03-02 17:00
  - session: timetable
  - expect: {account: A1, collateral: {RUB: 1006200, OKA: 30}}
  - expect: {ref: three_a, legs: [[reported, second_pool]]}
  - deposit: {account: A1, asset: OKA, amount: 10}
  - clock: 2026-03-02 19:00
  - session: timetable
  - expect: {account: A1, collateral: {RUB: 1010200}}
  - expect: {ref: three_a, legs: [[executed, second_pool]]}
  - withdraw_execution_report: {ref: unanswered}
    refused: not_open

  # A deal with someone who was not named has no reports.
  - offer: {ref: unnamed, trade_account: A1T, instrument: OKA_Y0, side: buy, lots: 1, price: 100}
  - offer: {trade_account: B1T, instrument: OKA_Y0, side: sell, lots: 1, price: 100}
  - expect: {ref: unnamed, legs: [[unsettled, general_pool]]}
  - report_execution: {trades: [unnamed]}
    refused: not_open

  - clock: 2026-03-03 10:00
  - session: timetable
  - report_execution: {trades: [repo_b], is_urgent: true}
  - report_execution: {trades: [repo_a], is_urgent: true}
  - expect: {account: A1, collateral: {RUB: 999998.16, OKA: 110}, net: {}}
  - session: settlement
  - expect: {account: A1, collateral: {RUB: 999998.16, OKA: 110}}
