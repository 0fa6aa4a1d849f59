title: An open REPO ends when it is called, and a holiday lengthens a REPO at its rate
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
  - add_instrument: {<<: *repo, code: OKA_OPEN, far: OD90}
  - add_instrument: {<<: *repo, code: OKA_OD5, far: OD5}
  - add_instrument: {<<: *repo, code: OKA_Y1Y2, near: T+1, far: T+2}
  - add_instrument: {<<: *repo, code: OKA_4M, far: 4M}
    refused: bad_terms
  - deposit: {account: A1, asset: OKA, amount: 1000}

  # It stands for one day at a time, and each earns 1.84.
  - offer: {ref: open, trade_account: A1T, instrument: OKA_OPEN, side: buy, lots: 10, price: 7.3}
  - offer: {ref: lent, trade_account: B1T, instrument: OKA_OPEN, side: sell, lots: 10, price: 7.3}
  - expect: {ref: open, dates: [2026-03-02, 2026-03-03], buyback: 9201.84}
  - offer: {ref: short, trade_account: A1T, instrument: OKA_OD5, side: buy, lots: 10, price: 0}
  - offer: {trade_account: B1T, instrument: OKA_OD5, side: sell, lots: 10, price: 0}
  - offer: {ref: fixed, trade_account: A1T, instrument: OKA_Y1Y2, side: buy, lots: 10, price: 7.3}
  - offer: {trade_account: B1T, instrument: OKA_Y1Y2, side: sell, lots: 10, price: 7.3}
  - call_repo: {trade: fixed}
    refused: bad_terms
  - set_calendar: {asset: RUB, closed: [2026-03-04]}
  - expect: {ref: fixed, dates: [2026-03-03, 2026-03-05], fills: [[10, 7.3]], buyback: 9203.68}

  - clock: 2026-03-06 12:00
  - session: timetable
  # Five days end on a Saturday, so the other one ends today by itself.
  - expect: {ref: short, dates: [2026-03-02, 2026-03-06]}
  - call_repo: {trade: short}
    refused: not_open
  - call_repo: {trade: lent}
  - expect: {ref: open, dates: [2026-03-02, 2026-03-09], buyback: 9212.88}
  - expect: {account: A1, net: {2026-03-06: {OKA: 100, RUB: -9200}, 2026-03-09: {OKA: 100, RUB: -9212.88}}}
  - call_repo: {trade: open}
    refused: not_open
  - clock: 2026-03-09 17:00
  - session: timetable
  - expect: {account: B1, collateral: {RUB: 1000016.56}, net: {}}
