title: A negotiated REPO needs the same lots and value, and a complex one needs one order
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
  - add_instrument: &repo {code: OKA_Y0Y1, kind: repo, base: OKA, quote: RUB, lot: 10, tick: 0.01, fee: 0, fee_min: 0, near: T+0, far: T+1}
  - add_instrument: {code: OKA_Y0, kind: spot, base: OKA, quote: RUB, lot: 10, tick: 0.01, fee: 0, fee_min: 0, near: T+0}
  - deposit: {account: A1, asset: OKA, amount: 1000}

  # The house's discount is 10 / √2, rounded up: 8. At 7.3 per cent a day earns 0.02 per cent.
  - offer: {ref: first, trade_account: A1T, instrument: OKA_Y0Y1, side: buy, lots: 10, price: 7.3}
  - expect: {ref: first, value: 9200, discount: 8, buyback: 9201.84}
  - offer: {ref: other, trade_account: B1T, instrument: OKA_Y0Y1, side: sell, lots: 10, price: 7.3, discount: 9}
  - expect: {ref: other, status: open, value: 9100}
  # With all three, the discount is ignored.
  - offer: {ref: same, trade_account: G1T, instrument: OKA_Y0Y1, side: sell, lots: 10, price: 7.3, value: 9200, discount: 25}
  - expect: {ref: same, status: traded, discount: 8}
  - cancel: {ref: other}

  # The discount may be within ±30, and the rate from 0 to 20.
  - offer: {trade_account: A1T, instrument: OKA_Y0Y1, side: buy, lots: 1, price: 7.3, discount: 30.01}
    refused: bad_terms
  - offer: {trade_account: A1T, instrument: OKA_Y0Y1, side: buy, lots: 1, price: 7.3, discount: 100}
    refused: bad_terms
  - offer: {trade_account: A1T, instrument: OKA_Y0Y1, side: buy, lots: 1, price: 7.3, discount: 1.005}
    refused: bad_terms
  - offer: {trade_account: A1T, instrument: OKA_Y0Y1, side: buy, value: 919.99, price: 7.3}
    refused: bad_terms
  - offer: {trade_account: A1T, instrument: OKA_Y0Y1, side: buy, lots: 0, value: 9200, price: 7.3}
    refused: bad_terms
  - offer: {trade_account: A1T, instrument: OKA_Y0Y1, side: buy, lots: 1, price: -0.01}
    refused: price_band
  - offer: {trade_account: A1T, instrument: OKA_Y0, side: buy, value: 1000, price: 100}
    refused: bad_terms
  - open_auction: {trade_account: A1T, instrument: OKA_Y0Y1, lots: 1, seconds: 30}
    refused: bad_terms

  # A named offer is accepted on its own terms, though the price has moved.
  - offer: {ref: named, trade_account: A1T, instrument: OKA_Y0Y1, side: buy, lots: 10, price: 0, discount: -30, counterparty: BETA}
  - publish_risk: {<<: *oka, price: 99}
  - accept: {offer: named, trade_account: B1T}
    refused: bad_terms
  - publish_risk: {<<: *oka, price: 103.33}
  - accept: {ref: answer, offer: named, trade_account: B1T}
  - expect: {ref: answer, status: traded, value: 13000, discount: -30, buyback: 13000}
  - publish_risk: *oka

  - add_account: {code: G2, member: GAMA}
  - add_trade_account: {code: G2T, account: G2}
  - complex_repo: {trade_account: G1T, counter_trade_account: G2T, instrument: OKA_Y0Y1, side: buy, lots: 10, price: 7.3}
  - expect: {account: G2, net: {2026-03-02: {OKA: 100, RUB: -9200}, 2026-03-03: {OKA: -100, RUB: 9201.84}}}
  # G2 has only the 1.84 that it earns, and cannot pay ten times as much.
  - complex_repo: {trade_account: G1T, counter_trade_account: G2T, instrument: OKA_Y0Y1, side: sell, lots: 100, price: 7.3}
    refused: limit
    at: G2
  - expect: {account: G1, limit: 1000000, planned_limit: 1000000, net: {}}
  - complex_repo: {trade_account: G1T, counter_trade_account: A1T, instrument: OKA_Y0Y1, side: buy, lots: 1, price: 7.3}
    refused: bad_terms
  - complex_repo: {trade_account: G1T, counter_trade_account: G1T, instrument: OKA_Y0Y1, side: buy, lots: 1, price: 7.3}
    refused: bad_terms

  # T0/Y1 is covered in full, and 200 of ALFA's shares are promised.
  - add_instrument: {<<: *repo, code: OKA_T0Y1, is_prefunded: true}
  - offer: {trade_account: A1T, instrument: OKA_T0Y1, side: buy, lots: 81, price: 7.3}
    refused: not_covered
  - offer: {trade_account: A1T, instrument: OKA_T0Y1, side: buy, lots: 80, price: 7.3}
