title: An informing member forwards a pair of offers, and then says how much of it trades
start: 2026-03-02 10:00
steps:
  - add_asset: {code: USD, kind: currency}
  - publish_risk: {asset: USD, price: 80, rates: [10, 12, 14], limits: [1000000, 5000000], band: [76, 84]}
  - add_instrument: {code: TOM, kind: spot, base: USD, quote: RUB, lot: 1000, tick: 0.0025, fee: 0.0015, fee_min: 25, near: T+1}
  - add_member: {code: ALFA, category: B}
  - add_account: {code: A1, member: ALFA}
  - add_trade_account: {code: A1T, account: A1}
  - deposit: {account: A1, asset: RUB, amount: 10000000}
  - add_member: {code: BETA, category: B}
  - add_account: {code: B1, member: BETA}
  - add_trade_account: {code: B1T, account: B1}
  - deposit: {account: B1, asset: RUB, amount: 10000000}
  - add_member: {code: INFO, category: B}
  - add_account: {code: I1, member: INFO}
  - add_trade_account: {code: I1T, account: I1}
  - deposit: {account: I1, asset: RUB, amount: 10000000}
  - add_login: {username: alfa.dealer, member: ALFA, roles: [dealer]}
  - add_login: {username: info.dealer, member: INFO, roles: [dealer]}
  - apply_for_forwarding: {ref: alfas, trade_account: A1T, informing_member: INFO}
  - apply_for_forwarding: {ref: betas, trade_account: B1T, informing_member: INFO}
  - apply_for_forwarding: {trade_account: A1T, informing_member: INFO}
    refused: already_exists
  - apply_for_forwarding: {trade_account: A1T, informing_member: ALFA}
    refused: bad_terms

  # Against the informing member itself. Both offers count, and no ordinary one matches them.
  - forward_offer: {ref: own, code: alfas, trade_account: I1T, instrument: TOM, side: buy, lots: 100, price: 80}
    by: info.dealer
  - expect: {account: A1, limit: 10000000, planned_limit: 9199880}
  - expect: {account: I1, limit: 10000000, planned_limit: 9199880}
  - offer: {ref: ordinary, trade_account: I1T, instrument: TOM, side: sell, lots: 100, price: 80, counterparty: ALFA}
  - expect: {ref: ordinary, status: open}
  - cancel_all: {member: INFO}
  - cancel_all: {member: ALFA}
  - expect: {forwarding: own, status: waiting}
  - declare_ready: {ref: own}
    by: alfa.dealer
    refused: not_admitted
  - declare_ready: {ref: own}
    by: info.dealer
  - expect: {forwarding: own, status: traded, filled: 100}
  - expect: {account: A1, net: {2026-03-02: {RUB: -120}, 2026-03-03: {RUB: -8000000, USD: 100000}}}
  - declare_ready: {ref: own}
    refused: not_open

  # Between two submitters, and for a part. The rest lapses.
  - forward_offer: {ref: two, code: alfas, counter_code: betas, instrument: TOM, side: sell, lots: 100, price: 80}
    by: info.dealer
  - declare_ready: {ref: two, lots: 101}
    refused: bad_terms
  - declare_ready: {ref: two, lots: 40}
  - expect: {forwarding: two, status: traded, filled: 40}
  - expect: {account: B1, limit: 9679952, planned_limit: 9679952, net: {2026-03-02: {RUB: -48}, 2026-03-03: {RUB: -3200000, USD: 40000}}}
  - expect: {account: I1, net: {2026-03-02: {RUB: -120}, 2026-03-03: {RUB: 8000000, USD: -100000}}}

  - forward_offer: {ref: declined, code: betas, trade_account: I1T, instrument: TOM, side: buy, lots: 10, price: 80}
  - refuse_forwarded: {ref: declined}
    by: info.dealer
  - expect: {forwarding: declined, status: declined, filled: 0}

  # Both are registered, or neither.
  - withdraw: {account: B1, asset: RUB, amount: 9000000}
  - forward_offer: {code: alfas, counter_code: betas, instrument: TOM, side: sell, lots: 100, price: 80}
    by: info.dealer
    refused: counterparty_failed
  - expect: {account: A1, limit: 9519832, planned_limit: 9519832}
  - forward_offer: {code: alfas, counter_code: alfas, instrument: TOM, side: sell, lots: 1, price: 80}
    refused: same_member
  - forward_offer: {code: betas, trade_account: A1T, instrument: TOM, side: sell, lots: 1, price: 80}
    by: alfa.dealer
    refused: not_admitted

  # Whatever cancels one offer cancels the other.
  - forward_offer: {ref: blocked, code: alfas, counter_code: betas, instrument: TOM, side: buy, lots: 10, price: 80}
  - set_trade_account_flag: {trade_account: B1T, flag: blocked}
  - expect: {forwarding: blocked, status: cancelled}
  - expect: {account: A1, planned_limit: 9519832}

  # Revoking a code stops new offers only. With no word, a pair expires at the close.
  - forward_offer: {ref: silent, code: alfas, trade_account: I1T, instrument: TOM, side: buy, lots: 10, price: 80}
  - revoke_forwarding: {ref: alfas}
  - forward_offer: {code: alfas, trade_account: I1T, instrument: TOM, side: buy, lots: 10, price: 80}
    refused: not_admitted
  - clock: 2026-03-02 22:59:59
  - expect: {account: A1, planned_limit: 9439807}
  - clock: 2026-03-02 23:00
  - expect: {forwarding: silent, status: expired}
  - expect: {account: A1, planned_limit: 9519832}
  - declare_ready: {ref: silent}
    refused: not_open
