title: A share's first parameters wait for approval, a quiet day's do not, and an override takes two people
start: 2026-03-02 10:00
steps:
  - add_login: {username: anna, roles: [risk]}
  - add_login: {username: boris, roles: [risk]}
  - add_asset: {code: SBER, kind: share, decimals: 0}
  - set_static_parameters: {asset: SBER, values: {is_ewma: false, s1_min: 10, s2_min: 20, s3_min: 30, lk1: 1000, lk2: 2000}}
  - add_member: {code: ALFA, category: B}
  - add_account: {code: A1, member: ALFA}
  - deposit: {account: A1, asset: SBER, amount: 100}

  - import_prices: {prices: [{date: 2026-03-02, asset: SBER, price: 300}]}
  - start_run: {ref: first}
  - expect: {account: A1, limit: 0}
  - approve_proposals: {run: first}
    by: anna
  - expect: {account: A1, limit: 27000}

  # The timetable's run. One per cent is within tolerance: 100 × 303 × 0.9.
  - clock: 2026-03-03 19:00
  - import_prices: {prices: [{date: 2026-03-03, asset: SBER, price: 303}]}
  - session: timetable
  - expect: {account: A1, limit: 27270}

  - propose_override: {ref: cut, asset: SBER, rates: [25, 30, 40], reason: Sanctions}
    by: anna
  - approve_override: {override: cut}
    by: anna
    refused: same_person
  - approve_override: {override: cut}
    by: boris
  - expect: {account: A1, limit: 22725}
