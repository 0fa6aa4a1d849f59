title: Failed checks bar a supplier or a consumer until the day's end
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
  - add_member: {code: THIN, category: B, supplier: true}
  - add_account: {code: T1, member: THIN}
  - add_trade_account: {code: T1T, account: T1}
  - deposit: {account: T1, asset: RUB, amount: 1000}
  - set_auction_limits: {supplier_bar: 2, consumer_bar: 2, untraded_alert: 50, failures_alert: 3}
  - open_auction: {ref: a1, trade_account: A1T, instrument: TOM, lots: 10, seconds: 60}
  - open_auction: {ref: a2, trade_account: A1T, instrument: TOM, lots: 10, seconds: 60}
  - open_auction: {ref: a3, trade_account: B1T, instrument: TOM, lots: 10, seconds: 60}
  - quote: {ref: bid1, auction: a1, trade_account: T1T, side: buy, price: 79.99}
  - quote: {ref: ask1, auction: a1, trade_account: T1T, side: sell, price: 80.01}
  - quote: {ref: ask2, auction: a2, trade_account: T1T, side: sell, price: 80.01}
  - quote: {ref: ask3, auction: a3, trade_account: T1T, side: sell, price: 80.01}

  # The first failure costs it both sides of that auction, and nothing elsewhere.
  - take_quote: {quote: ask1}
    refused: supplier_failed
  - expect: {quote: ask1, status: failed}
  - expect: {quote: bid1, status: withdrawn}
  - expect: {auction: a1, status: open, bids: [], asks: []}
  - expect: {auction: a3, asks: [80.01]}
  - quote: {auction: a1, trade_account: T1T, side: sell, price: 80.02}
    refused: barred
  - quote: {ref: bid2, auction: a2, trade_account: T1T, side: buy, price: 79.99}

  # The second reaches the cap, and its quotations go in every auction.
  - take_quote: {quote: ask2}
    refused: supplier_failed
  - expect: {quote: ask3, status: withdrawn}
  - expect: {auction: a3, status: open, asks: []}
  - quote: {auction: a3, trade_account: T1T, side: sell, price: 80.02}
    refused: barred

  # A consumer has a count of its own.
  - open_auction: {ref: c1, trade_account: T1T, instrument: TOM, lots: 10, seconds: 60}
  - quote: {ref: q1, auction: c1, trade_account: B1T, side: sell, price: 80.05}
  - take_quote: {quote: q1}
    refused: limit
    at: T1
  - expect: {quote: q1, status: lost}
  - open_auction: {ref: c2, trade_account: T1T, instrument: TOM, lots: 10, seconds: 60}
  - quote: {ref: q2, auction: c2, trade_account: B1T, side: sell, price: 80.05}
  - take_quote: {quote: q2}
    refused: limit
  - open_auction: {trade_account: T1T, instrument: TOM, lots: 10, seconds: 60}
    refused: barred
  - expect: {account: A1, net: {}, planned_limit: 10000000}

  # Both bars end with the day.
  - clock: 2026-03-03 07:00
  - open_auction: {trade_account: T1T, instrument: TOM, lots: 10, seconds: 60}
  - open_auction: {ref: a4, trade_account: A1T, instrument: TOM, lots: 10, seconds: 60}
  - quote: {auction: a4, trade_account: T1T, side: sell, price: 80.01}
