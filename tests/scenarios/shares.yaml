title: A share counts as collateral, and a kind's static parameters must fit its assets'
start: 2026-03-02 10:00
steps:
  - add_asset: {code: SBER, kind: share}
  - set_static_parameters: {kind: share, values: {q: 3.5, is_ewma: true, lk2: 5000}}
  - set_static_parameters_together: {assets: {SBER: {lk1: 1000, q: null}}}
  - set_static_parameters: {kind: share, values: {lk2: 999}}
    refused: bad_terms
  - publish_risk: {asset: SBER, price: 300, rates: [17, 23, 30], limits: [1000, 5000], band: [270, 330]}
  - add_member: {code: ALFA, category: O}
  - add_account: {code: A1, member: ALFA}
  - deposit: {account: A1, asset: SBER, amount: 120}
  - withdraw: {account: A1, asset: SBER, amount: 20}
  # 100 × 300, less 17 per cent.
  - expect: {account: A1, limit: 24900, collateral: {SBER: 100}}

  # Dollars count in the same limit, at their FX parameters (RM 21): 1,000 × 80, less 10 per cent.
  - add_asset: {code: USD, kind: currency}
  - publish_risk: {asset: USD, price: 80, rates: [10, 12, 14], limits: [1000000, 5000000], band: [76, 84]}
  - deposit: {account: A1, asset: USD, amount: 1000}
  - expect: {account: A1, limit: 96900}
