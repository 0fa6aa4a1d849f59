title: The loss stops in the account's collateral
start: 2026-03-02 10:00
steps:
  - add_asset: {code: USD, kind: currency}
  - publish_risk: &usd {asset: USD, price: 80, rates: [10, 10, 10], limits: [1000000, 5000000], band: [79, 81]}
  - add_instrument: {code: USD_TOM, base: USD, quote: RUB, lot: 1000, tick: 0.01, fee: 0, fee_min: 0, kind: spot, near: T+1}
  - add_login: {username: first, roles: [operations]}
  - add_login: {username: second, roles: [operations]}
  - set_fund_terms: {least_contribution: 1000000}
  - add_capital: {kind: dedicated_capital, amount: 999999}
  - add_capital: {kind: additional_capital, amount: 1000000}
  - add_member: {code: ALFA, category: B}
  - add_account: {code: A1, member: ALFA}
  - deposit: {account: A1, asset: RUB, amount: 2000000}
  - set_contribution: {member: ALFA, amount: 1000000}
  - pay_into_fund: {account: A1, amount: 1000000}
  - add_member: {code: BETA, category: B}
  - add_account: {code: B1, member: BETA}
  - deposit: {account: B1, asset: RUB, amount: 2000000}
  - set_contribution: {member: BETA, amount: 1000000}
  - pay_into_fund: {account: B1, amount: 1000000}
  - add_member: {code: GAMA, category: B}
  - add_account: {code: G1, member: GAMA}
  - deposit: {account: G1, asset: RUB, amount: 2000000}
  - set_contribution: {member: GAMA, amount: 1000000}
  - pay_into_fund: {account: G1, amount: 1000000}

  # DELT has 1,000,000 in each of its four layers, and 5,000,000 of its clients'.
  - add_member: {code: DELT, category: B}
  - add_account: {code: D1, member: DELT}
  - deposit: {account: D1, asset: RUB, amount: 3000000}
  - set_contribution: {member: DELT, amount: 1000000}
  - pay_into_fund: {account: D1, amount: 1000000}
  - pay_into_fund: {account: D1, amount: 1000000, kind: stress_collateral}
  - add_account: {code: D2, member: DELT}
  - deposit: {account: D2, asset: RUB, amount: 1000000}
  - add_account: {code: DC, member: DELT, purpose: clients}
  - deposit: {account: DC, asset: RUB, amount: 5000000}
  - add_trade_account: {code: D1T, account: D1}
  - add_trade_account: {code: A1T, account: A1}
  - offer: {trade_account: D1T, instrument: USD_TOM, side: sell, lots: 100, price: 80}
  - offer: {trade_account: A1T, instrument: USD_TOM, side: buy, lots: 100, price: 80}

  # It buys its 100,000 dollars back at the central price, and loses 6 on each.
  - publish_risk: {<<: *usd, price: 86, band: [85, 87]}
  - propose_default: {ref: delt, member: DELT, reason: Its licence is revoked}
    by: first
  - declare_default: {default: delt}
    by: second
  - close_out: {default: delt}
  - apply_waterfall: {default: delt}
  - expect:
      default: delt
      loss: 600000
      layers:
        collateral: 600000
      uncovered: 0
  - expect: {account: D1, collateral: {RUB: 400000}, net: {}}
  - expect: {account: D2, collateral: {RUB: 1000000}}

  # ALFA sold the dollars back, and is paid in full on the day.
  - clock: 2026-03-03 20:00
  - session: settlement
  - expect: {account: A1, collateral: {RUB: 1600000}}
  - expect: {house: books, overdraft: {}}
  - expect: {account: DC, collateral: {RUB: 5000000}}
