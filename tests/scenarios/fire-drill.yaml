title: The fire drill, from the shock to a recovery
start: 2026-03-02 10:00
steps:
  - add_asset: {code: USD, kind: currency}
  - publish_risk: &usd {asset: USD, price: 80, rates: [10, 10, 10], limits: [9000000, 9000000], band: [76, 84]}
  - add_instrument: {code: USD_FUT, base: USD, quote: RUB, lot: 1000, tick: 0.01, fee: 0, fee_min: 0, kind: future, expires: 2026-03-20}
  - add_login: {username: operator, roles: [operations]}
  - add_login: {username: operator2, roles: [operations]}
  - add_capital: {kind: dedicated_capital, amount: 20000000}

  - add_member: {code: URAL, category: B, supplier: true}
  - add_login: {username: ural.dealer, member: URAL, roles: [dealer]}
  - add_login: {username: ural.administrator, member: URAL, roles: [administrator]}
  - add_account: {code: URAL-OWN, member: URAL}
  - add_trade_account: {code: URAL-T, account: URAL-OWN}
  - add_account: {code: URAL-CLI, member: URAL, purpose: clients}
  - add_trade_account: {code: URAL-CLI-T, account: URAL-CLI}
  - deposit: {account: URAL-OWN, asset: RUB, amount: 500000000}
  - set_contribution: {member: URAL, amount: 60000000}
  - pay_into_fund: {account: URAL-OWN, amount: 60000000}

  - add_member: {code: NEVA, category: B}
  - add_account: {code: NEVA-OWN, member: NEVA}
  - deposit: {account: NEVA-OWN, asset: RUB, amount: 50000000}
  - set_contribution: {member: NEVA, amount: 20000000}
  - pay_into_fund: {account: NEVA-OWN, amount: 20000000}

  # DESNA sells 5,000,000 dollars on 41,000,000 RUB, and its segregated client buys 200,000.
  - add_member: {code: DESNA, category: B}
  - add_account: {code: DESNA-OWN, member: DESNA}
  - add_trade_account: {code: DESNA-T, account: DESNA-OWN}
  - deposit: {account: DESNA-OWN, asset: RUB, amount: 56000000}
  - set_contribution: {member: DESNA, amount: 10000000}
  - pay_into_fund: {account: DESNA-OWN, amount: 10000000}
  - pay_into_fund: {account: DESNA-OWN, amount: 5000000, kind: stress_collateral}
  - add_client: {member: DESNA, code: SOSNA}
  - add_account: {code: DESNA-SEG, member: DESNA, purpose: segregated, client: SOSNA}
  - add_trade_account: {code: DESNA-SEG-T, account: DESNA-SEG}
  - deposit: {account: DESNA-SEG, asset: RUB, amount: 2000000}
  - offer: {trade_account: DESNA-T, instrument: USD_FUT, side: sell, lots: 5000, price: 80}
  - offer: {trade_account: URAL-T, instrument: USD_FUT, side: buy, lots: 5000, price: 80}
  - offer: {trade_account: DESNA-SEG-T, instrument: USD_FUT, side: buy, lots: 200, price: 80, client: SOSNA}
  - offer: {trade_account: URAL-T, instrument: USD_FUT, side: sell, lots: 200, price: 80}

  # The shock: 41,000,000 − 80,000,000 lost − 48,000,000 of risk.
  - publish_risk: {<<: *usd, price: 96, band: [92, 100]}
  - session: mark_to_market
  - expect: {account: DESNA-OWN, margin_call: 87000000}
  - clock: 2026-03-02 17:30
  - session: timetable
  - expect: {account: DESNA-OWN, is_in_closing: true}

  # An auction closes 2,000,000 at 96.50. That frees 9.60 on each, and costs 0.50.
  - open_closing_auction: {ref: auction, trade_account: DESNA-T, instrument: USD_FUT, lots: 2000}
    by: operator
  - quote: {ref: ask, auction: auction, trade_account: URAL-T, side: sell, price: 96.5}
    by: ural.dealer
  - take_closing_quote: {quote: ask}
    by: operator
  - expect: {account: DESNA-OWN, margin_call: 68800000}

  - propose_default: {ref: desna, member: DESNA, reason: A margin call was not met}
    by: operator
  - declare_default: {default: desna}
    by: operator
    refused: same_person
  - declare_default: {default: desna}
    by: operator2

  # The client keeps its collateral and its gain: 2,000,000 + 3,200,000 − 1,920,000 of risk.
  - apply_for_porting: {ref: sosna, member: DESNA, client: SOSNA, recipient: URAL, reference: Letter of today}
    by: operator
  - consent_to_porting: {porting: sosna, account: URAL-CLI}
    by: ural.administrator
  - execute_porting: {porting: sosna}
    by: operator
  - expect: {account: URAL-CLI, limit: 3280000}
  - expect: {account: DESNA-SEG, collateral: {}, net: {}}

  # The other 3,000,000 are bought at 96. The loss is 2,000,000 × 16.50 + 3,000,000 × 16.
  - close_out: {default: desna}
    by: operator
  - apply_waterfall: {default: desna}
    by: operator
  - expect:
      default: desna
      loss: 81000000
      layers:
        collateral: 41000000
        stress_collateral: 5000000
        contribution: 10000000
        dedicated_capital: 20000000
        others_contributions: 5000000
      shares: {URAL: 3750000, NEVA: 1250000}
  - expect: {funds_of: NEVA, contribution: 18750000, called: 1250000}

  - record_recovery: {default: desna, amount: 6000000, reference: From the liquidator}
    by: operator
  - expect: {default: desna, returned: {others_contributions: 5000000, dedicated_capital: 1000000}}
  - expect: {funds_of: NEVA, contribution: 20000000, called: 0}

  # The next mark to market still sums to zero, with the house in DESNA's place.
  - clock: 2026-03-03 06:00
  - publish_risk: {<<: *usd, price: 90, band: [86, 94]}
  - clock: 2026-03-03 21:00
  - session: timetable
  - expect: {account: DESNA-OWN, collateral: {}, net: {}}
