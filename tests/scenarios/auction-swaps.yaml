title: Suppliers and providers quote a swap, but providers not to category C
start: 2026-03-02 10:00
steps:
  - add_asset: {code: USD, kind: currency}
  - publish_risk: {asset: USD, price: 80, rates: [10, 12, 14], limits: [1000000, 5000000], band: [76, 84], carry: [{days: 1, rate: 14.6, up: 3.65, down: 3.65}]}
  - add_instrument: {code: TOM, kind: spot, base: USD, quote: RUB, lot: 1000, tick: 0.0025, fee: 0.0015, fee_min: 25, near: T+1}
  - add_instrument: {code: TOM1W, kind: swap, base: USD, quote: RUB, lot: 1000, tick: 0.0001, fee: 0.0015, fee_min: 25, near: T+1, far: 1W}
  - add_member: {code: ALFA, category: B}
  - add_account: {code: A1, member: ALFA}
  - add_trade_account: {code: A1T, account: A1}
  - deposit: {account: A1, asset: RUB, amount: 10000000}
  - add_member: {code: BETA, category: B, supplier: true}
  - add_account: {code: B1, member: BETA}
  - add_trade_account: {code: B1T, account: B1}
  - deposit: {account: B1, asset: RUB, amount: 10000000}
  - add_member: {code: COVD, category: C}
  - add_account: {code: C1, member: COVD}
  - add_trade_account: {code: C1T, account: C1}
  - deposit: {account: C1, asset: RUB, amount: 10000000}
  - add_provider: {code: LP, credit_limit: 17000000}

  # The band is from 0.192 − 0.032 to 0.320 − 0.032.
  - open_auction: {ref: a1, trade_account: A1T, instrument: TOM1W, lots: 100, seconds: 60}
  - quote: {auction: a1, trade_account: B1T, side: sell, price: 0.2881}
    refused: price_band
  - quote_both_ways: {auction: a1, trade_account: B1T, bid: 0.16, ask: 0.288}
  - quote: {ref: q1, auction: a1, trade_account: LP-1T, side: sell, price: 0.23}
  - expect: {auction: a1, bids: [0.16], asks: [0.23, 0.288]}
  - take_quote: {ref: bought, quote: q1}
  - expect: {ref: bought, fills: [[100, 0.23]], dates: [2026-03-03, 2026-03-10]}
  - expect: {account: A1, net: {2026-03-02: {RUB: -120}, 2026-03-03: {RUB: 8000000, USD: -100000}, 2026-03-10: {RUB: -8023000, USD: 100000}}}
  - expect: {account: LP-1, net: {2026-03-03: {RUB: -8000000, USD: 100000}, 2026-03-10: {RUB: 8023000, USD: -100000}}}

  # It owes 8,000,000 on each date. Seven more lots would make 17,120,000.
  - open_auction: {ref: a2, trade_account: A1T, instrument: TOM1W, lots: 7, seconds: 60}
  - quote: {ref: q2, auction: a2, trade_account: LP-1T, side: sell, price: 0.23}
  - quote: {ref: q3, auction: a2, trade_account: B1T, side: buy, price: 0.22}
  - take_quote: {quote: q2}
    refused: supplier_failed
  - take_quote: {quote: q3}
  - expect: {account: B1, net: {2026-03-02: {RUB: -25}, 2026-03-03: {RUB: 560000, USD: -7000}, 2026-03-10: {RUB: -561540, USD: 7000}}}

  # A provider answers no auction for spot, streams no swap, and never hears of category C's.
  - open_auction: {ref: spot, trade_account: A1T, instrument: TOM, lots: 1, seconds: 60}
  - quote: {auction: spot, trade_account: LP-1T, side: sell, price: 80}
    refused: not_found
  - stream_quotes: {trade_account: LP-1T, instruments: [{instrument: TOM1W, asks: [{price: 0.23, lots: 1}]}]}
    refused: bad_terms
  - offer_to_providers: {trade_account: C1T, instrument: TOM1W, side: sell, lots: 1}
    refused: bad_terms
  - open_auction: {ref: covered, trade_account: C1T, instrument: TOM1W, lots: 1, seconds: 60}
  - quote: {auction: covered, trade_account: LP-1T, side: buy, price: 0.22}
    refused: not_found
  - quote: {ref: q4, auction: covered, trade_account: B1T, side: buy, price: 0.22}
  - take_quote: {quote: q4}

  # Nor may a member that becomes category C take what a provider has quoted to it.
  - open_auction: {ref: a3, trade_account: A1T, instrument: TOM1W, lots: 1, seconds: 60}
  - quote: {ref: q5, auction: a3, trade_account: LP-1T, side: buy, price: 0.22}
  - change_member: {code: ALFA, category: C}
  - take_quote: {quote: q5}
    refused: not_admitted
