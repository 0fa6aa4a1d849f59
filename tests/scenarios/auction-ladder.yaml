title: The consumer sees the ladder or only its top, and an auction can be cancelled or run out
start: 2026-03-02 10:00
steps:
  - add_asset: {code: USD, kind: currency}
  - publish_risk: {asset: USD, price: 80, rates: [10, 12, 14], limits: [1000000, 5000000], band: [76, 84]}
  - add_instrument: {code: TOM, kind: spot, base: USD, quote: RUB, lot: 1000, tick: 0.0025, fee: 0.0015, fee_min: 25, near: T+1}
  - add_member: {code: ALFA, category: B}
  - add_account: {code: A1, member: ALFA}
  - add_trade_account: {code: A1T, account: A1}
  - deposit: {account: A1, asset: RUB, amount: 10000000}
  - add_member: {code: BETA, category: B, supplier: true}
  - add_account: {code: B1, member: BETA}
  - add_trade_account: {code: B1T, account: B1}
  - deposit: {account: B1, asset: RUB, amount: 10000000}
  - add_member: {code: GAMA, category: B, supplier: true}
  - add_account: {code: G1, member: GAMA}
  - add_trade_account: {code: G1T, account: G1}
  - deposit: {account: G1, asset: RUB, amount: 10000000}

  # The best comes first, and of two equal prices the earlier.
  - open_auction: {ref: all, trade_account: A1T, instrument: TOM, lots: 10, seconds: 60}
  - quote_both_ways: {auction: all, trade_account: B1T, bid: 79.90, ask: 80.20}
  - quote: {ref: bid, auction: all, trade_account: G1T, side: buy, price: 79.95}
  - quote: {ref: ask, auction: all, trade_account: G1T, side: sell, price: 80.30}
  - expect: {auction: all, bids: [79.95, 79.90], asks: [80.20, 80.30]}
  - quote_both_ways: {auction: all, trade_account: B1T, bid: 80.25, ask: 80.20}
    refused: bad_terms
  - quote_both_ways: {auction: all, trade_account: B1T, bid: 79.9025, ask: 84.0025}
    refused: price_band
  - expect: {auction: all, bids: [79.95, 79.90], asks: [80.20, 80.30]}
  - quote_both_ways: {auction: all, trade_account: B1T, ask: 80.15}
  - cancel: {ref: bid}
  - expect: {quote: bid, status: withdrawn}
  - expect: {auction: all, bids: [], asks: [80.15, 80.30]}
  - take_quote: {quote: bid}
    refused: not_open

  # The consumer may take any that it sees, but only one.
  - take_quote: {ref: dear, quote: ask}
  - expect: {ref: dear, status: traded, fills: [[10, 80.30]]}
  - expect: {account: G1, net: {2026-03-02: {RUB: -25}, 2026-03-03: {RUB: 803000, USD: -10000}}}
  - expect: {account: B1, net: {}}
  - withdraw_quote: {ref: ask}
    refused: not_open
  - cancel_auction: {ref: all}
    refused: not_open

  # With best quotations only, one that was never the best cannot be taken.
  - open_auction: {ref: top, trade_account: A1T, instrument: TOM, lots: 10, seconds: 60, best_only: true}
  - quote: {ref: first, auction: top, trade_account: B1T, side: buy, price: 79.95}
  - quote: {ref: second, auction: top, trade_account: G1T, side: buy, price: 79.90}
  - expect: {auction: top, bids: [79.95], asks: []}
  - take_quote: {quote: second}
    refused: not_found
  - withdraw_all_quotes: {member: BETA}
  - expect: {auction: top, bids: [79.90]}
  - take_quote: {ref: sold, quote: second}
  - expect: {ref: sold, fills: [[10, 79.90]]}
  - expect: {account: A1, net: {2026-03-02: {RUB: -50}, 2026-03-03: {RUB: -4000}}}

  - open_auction: {ref: own, trade_account: B1T, instrument: TOM, lots: 1, seconds: 60}
  - quote: {auction: own, trade_account: B1T, side: buy, price: 80}
    refused: same_member
  - quote: {ref: lost, auction: own, trade_account: G1T, side: buy, price: 80}
  - cancel_auction: {ref: own}
  - expect: {auction: own, status: cancelled}
  - expect: {quote: lost, status: lost}
  - take_quote: {quote: lost}
    refused: not_open

  # Nothing sweeps in a scenario: the deadline alone ends it, and the close at the latest.
  - open_auction: {trade_account: A1T, instrument: TOM, lots: 1, seconds: 301}
    refused: bad_terms
  - open_auction: {trade_account: A1T, instrument: TOM, lots: 1, seconds: 4}
    refused: bad_terms
  - clock: 2026-03-02 22:59:30
  - open_auction: {ref: late, trade_account: A1T, instrument: TOM, lots: 1, seconds: 300}
  - quote: {ref: last, auction: late, trade_account: G1T, side: buy, price: 80}
  - clock: 2026-03-02 22:59:59
  - expect: {auction: late, status: open}
  - clock: 2026-03-02 23:00
  - expect: {auction: late, status: expired}
  - expect: {quote: last, status: lost}
  - quote: {auction: late, trade_account: B1T, side: buy, price: 80}
    refused: not_open
