title: The band and the ranges widen during the day
start: 2026-03-02 10:00
steps:
  - add_asset: {code: USD, kind: currency}
  - publish_risk: {asset: USD, price: 80, rates: [10, 12, 14], limits: [1000000, 5000000], band: [76, 84]}
  - set_static_parameters: {asset: USD, values: {x_pr: 1.82, shift: 0.2, u: 60, u_evening: 60, autochange: true, autochange_max_evening: 1}}
  - add_instrument: {code: USDRUB_TOM, kind: spot, base: USD, quote: RUB, lot: 1000, tick: 0.0025, fee: 0, fee_min: 0, near: T+1}
  - add_member: {code: ALFA, category: B}
  - add_account: {code: A1, member: ALFA}
  - add_trade_account: {code: A1T, account: A1}
  - deposit: {account: A1, asset: RUB, amount: 1000000}
  - add_member: {code: BETA, category: B}
  - add_account: {code: B1, member: BETA}
  - add_trade_account: {code: B1T, account: B1}
  - deposit: {account: B1, asset: RUB, amount: 9000000}
  - add_member: {code: GAMA, category: B}
  - add_account: {code: G1, member: GAMA}
  - add_trade_account: {code: G1T, account: G1}
  - deposit: {account: G1, asset: RUB, amount: 9000000}

  # ALFA is short of 100,000 USD, worth 8,000,000 RUB, and offers 10,000 more.
  - offer: {trade_account: B1T, instrument: USDRUB_TOM, side: buy, lots: 100, price: 80}
  - offer: {trade_account: A1T, instrument: USDRUB_TOM, side: sell, lots: 100, price: 80}
  - offer: {ref: more, trade_account: A1T, instrument: USDRUB_TOM, side: sell, lots: 10, price: 80}
  - expect: {account: A1, limit: 200000, planned_limit: 120000}
  - offer: {trade_account: B1T, instrument: USDRUB_TOM, side: buy, lots: 1, price: 85.5}
    refused: price_band

  # By day, a bid near the bound raises an alert, and the risk staff decide.
  - offer: {trade_account: B1T, instrument: USDRUB_TOM, side: buy, lots: 1, price: 83.9}
  - clock: 2026-03-02 10:01
  - expect: {asset: USD, alerts: [waiting], rates_up: [10, 12, 14]}
  - widen: {asset: USD, side: up, reason: Bids press on the band}
  - expect: {asset: USD, alerts: [widened], rates_up: [12.2, 14.2, 16.2], rates_down: [10, 12, 14], band: [76, 85.76]}
  - expect: {account: A1, limit: 24000, planned_limit: 24000, notices: [negative_limit]}
  - expect: {ref: more, status: cancelled, reason: limit}
  - expect: {account: B1, limit: 8200000}

  # In the evening two members' bids widen it with no one's decision, as often as the cap allows.
  - clock: 2026-03-02 19:30
  - offer: {trade_account: B1T, instrument: USDRUB_TOM, side: buy, lots: 1, price: 85.5}
  - offer: {trade_account: G1T, instrument: USDRUB_TOM, side: buy, lots: 1, price: 85.5}
  - clock: 2026-03-02 19:31
  - expect: {asset: USD, rates_up: [14.4, 16.4, 18.4], band: [76, 87.52]}
  - expect: {account: A1, limit: -152000}
  - offer: {trade_account: B1T, instrument: USDRUB_TOM, side: buy, lots: 1, price: 87.5}
  - offer: {trade_account: G1T, instrument: USDRUB_TOM, side: buy, lots: 1, price: 87.5}
  - clock: 2026-03-02 19:32
  - expect: {asset: USD, alerts: [widened, widened, waiting], rates_up: [14.4, 16.4, 18.4]}

  # The next publication starts afresh.
  - publish_risk: {asset: USD, price: 86, rates: [11, 13, 15], limits: [1000000, 5000000], band: [81, 91]}
  - expect: {asset: USD, alerts: [widened, widened, lapsed], rates_up: [11, 13, 15]}
