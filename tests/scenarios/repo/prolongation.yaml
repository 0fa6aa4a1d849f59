title: A shortfall is met from T0 and then prolonged; what the house cannot borrow, its receivers wait for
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
  - add_member: {code: GAMA, category: B}
  - add_account: {code: G1, member: GAMA}
  - add_trade_account: {code: G1T, account: G1}
  - deposit: {account: G1, asset: RUB, amount: 1000000}
  - add_member: {code: LEND, category: B}
  - add_account: {code: L1, member: LEND}
  - add_trade_account: {code: L1T, account: L1}
  - deposit: {account: L1, asset: RUB, amount: 1000000}
  - add_instrument: {code: OKA_Y0, kind: spot, base: OKA, quote: RUB, lot: 10, tick: 0.01, fee: 0, fee_min: 0, near: T+0}
  - set_rollover: {asset: OKA, rate: -36.5}
  - set_rollover: {asset: RUB, rate: 36.5}
  - deposit: {account: A1, asset: OKA, amount: 100}
  - transfer_position: {account: A1, asset: OKA, amount: 100, to: t0}
  - deposit: {account: L1, asset: OKA, amount: 50}
  - set_borrowing: {asset: OKA, lender: L1, most: 50}
  - set_settlement_choices: {account: G1, prolongation: trades}

  - offer: {trade_account: A1T, instrument: OKA_Y0, side: sell, lots: 30, price: 100}
  - offer: {trade_account: B1T, instrument: OKA_Y0, side: buy, lots: 30, price: 100}
  - offer: {trade_account: A1T, instrument: OKA_Y0, side: sell, lots: 10, price: 100}
  - offer: {trade_account: G1T, instrument: OKA_Y0, side: buy, lots: 10, price: 100}
  # Of 400, T0 gives 100 and the house lends 300. It borrows 50 and 50, and holds back 200, as 3 to 1.
  - session: securities
  - expect: {account: A1, t0: {}, collateral: {RUB: 1010000}, rollovers: [[OKA, 300, TADM, 1, 1]], net: {2026-03-03: {OKA: -300, RUB: 29970}}}
  - expect: {account: L1, collateral: {RUB: 1005000}, rollovers: [[OKA, -50, TADM, 3, 5]]}
  - expect: {account: B1, collateral: {RUB: 985000, OKA: 150}, rollovers: [[OKA, -150, TADM, 4, 3]], net: {2026-03-03: {OKA: 150, RUB: -14985}}}
  - expect: {account: G1, collateral: {RUB: 995000, OKA: 50}, rollovers: [[OKA, -50, NADM, 4, 4]]}
  - expect: {house: books, overdraft: {OKA: 50}}

  - clock: 2026-03-03 11:00
  - deposit: {account: A1, asset: OKA, amount: 500}
  - transfer_position: {account: A1, asset: OKA, amount: 400, to: t0}
  - set_settlement_choices: {account: A1, from_t0: whole}
  # GAMA keeps its roubles on T0, and will not have them taken. So it borrows 4,995 against its shares.
  - set_settlement_choices: {account: G1, from_t0: none}
  - transfer_position: {account: G1, asset: RUB, amount: 995000, to: t0}
  - session: securities
  - expect: {account: A1, t0: {OKA: 100}, collateral: {RUB: 1039970, OKA: 100}}
  - expect: {account: B1, collateral: {RUB: 970015, OKA: 300}, net: {}}
  - expect: {account: G1, t0: {RUB: 995000}, rollovers: [[OKA, -50, NADM, 4, 4], [OKA, -50, NADM, 2, 2]], net: {2026-03-04: {OKA: 50, RUB: -5005}}}
