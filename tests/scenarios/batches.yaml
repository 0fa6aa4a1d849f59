title: A batch goes by count or by interval, within its limit and its deviation
start: 2026-03-02 10:00
steps:
  - add_asset: {code: USD, kind: currency}
  - publish_risk: {asset: USD, price: 80, rates: [10, 12, 14], limits: [1000000, 5000000], band: [76, 84]}
  - add_instrument: {code: TOM, kind: spot, base: USD, quote: RUB, lot: 1000, tick: 0.0025, fee: 0.0015, fee_min: 25, near: T+1}
  - add_member: {code: ALFA, category: B}
  - add_account: {code: A1, member: ALFA}
  - add_trade_account: {code: A1T, account: A1}
  - deposit: {account: A1, asset: RUB, amount: 10000000}
  - add_member: {code: THIN, category: B}
  - add_account: {code: T1, member: THIN}
  - add_trade_account: {code: T1T, account: T1}
  - deposit: {account: T1, asset: RUB, amount: 30000}
  - add_provider: {code: LP}
  - &deep {stream_quotes: {trade_account: LP-1T, seconds: 300, instruments: [{instrument: TOM, asks: [{price: 80.10, lots: 1000}]}]}}

  # 10 ÷ 4, 8 ÷ 3, 6 ÷ 2 and the rest, rounded down, every 15 seconds.
  - start_batch: {ref: count, trade_account: A1T, instrument: TOM, side: buy, lots: 10, seconds: 60, slices: 4}
  - clock: 2026-03-02 10:00:14
  - expect: {batch: count, status: running, slices: [[2, 2]]}
  - clock: 2026-03-02 10:00:15
  - expect: {batch: count, slices: [[2, 2], [2, 2]]}
  - stream_quotes: {trade_account: LP-1T, seconds: 300, instruments: [{instrument: TOM, asks: [{price: 80.20, lots: 1000}]}]}
  - clock: 2026-03-02 10:00:45
  - expect: {batch: count, status: done, filled: 10, average_price: 80.16, slices: [[2, 2], [2, 2], [3, 3], [3, 3]]}
  - expect: {account: A1, net: {2026-03-02: {RUB: -100}, 2026-03-03: {RUB: -801600, USD: 10000}}}

  # Three intervals fit in 100 seconds. What its limit leaves untraded falls to the later offers.
  - clock: 2026-03-02 10:01
  - start_batch: {ref: interval, trade_account: A1T, instrument: TOM, side: buy, lots: 9, seconds: 100, interval_seconds: 30, price: 80.15}
  - *deep
  - clock: 2026-03-02 10:01:30
  - expect: {batch: interval, slices: [[3, 0], [4, 4]]}
  - clock: 2026-03-02 10:02
  - expect: {batch: interval, status: done, average_price: 80.10, slices: [[3, 0], [4, 4], [5, 5]]}

  # A quarter of a per cent of 80 reaches 80.20; 0.10 below 79.90 reaches 79.80.
  - stream_quotes:
      trade_account: LP-1T
      instruments:
        - instrument: TOM
          bids: [{price: 79.90, lots: 1}, {price: 79.80, lots: 1}, {price: 79.7975, lots: 9}]
          asks: [{price: 80, lots: 1}, {price: 80.20, lots: 1}, {price: 80.2025, lots: 9}]
  - start_batch: {ref: per_cent, trade_account: A1T, instrument: TOM, side: buy, lots: 5, seconds: 1, slices: 1, max_deviation: 0.25}
  - expect: {batch: per_cent, status: done, average_price: 80.10, slices: [[5, 2]]}
  - start_batch: {ref: in_price, trade_account: A1T, instrument: TOM, side: sell, lots: 5, seconds: 1, slices: 1, max_deviation: 0.10, deviation_unit: price}
  - expect: {batch: in_price, status: done, average_price: 79.85, slices: [[5, 2]]}
  - start_batch: {ref: both, trade_account: A1T, instrument: TOM, side: buy, lots: 5, seconds: 1, slices: 1, max_deviation: 5, price: 80.20}
  - expect: {batch: both, slices: [[5, 0]]}

  # Two lots take 16,000 + 200 + 25 of 30,000, so the later offers are refused.
  - *deep
  - start_batch: {ref: thin, trade_account: T1T, instrument: TOM, side: buy, lots: 6, seconds: 30, slices: 3}
  - clock: 2026-03-02 10:03
  - expect: {batch: thin, status: done, filled: 2, slices: [[2, 2], [2, 0], [4, 0]]}

  # The least offer leaves room for two of the five. What has traded stands after a cancellation.
  - start_batch: {ref: stopped, trade_account: A1T, instrument: TOM, side: buy, lots: 11, min_lots: 4, seconds: 50, slices: 5}
  - cancel_batch: {ref: stopped}
  - clock: 2026-03-02 10:04
  - expect: {batch: stopped, status: cancelled, slices: [[5, 5]]}
  - cancel_batch: {ref: stopped}
    refused: not_open

  # A suspension holds its offers up, and loses none.
  - start_batch: {ref: held, trade_account: A1T, instrument: TOM, side: buy, lots: 3, seconds: 30, slices: 3, starts_at: "2026-03-02T10:04:10+03:00"}
  - expect: {batch: held, slices: []}
  - suspend_market: {reason: A fault}
  - clock: 2026-03-02 10:05
  - expect: {batch: held, status: running, slices: []}
  - resume_market: {}
  - expect: {batch: held, status: done, slices: [[1, 1], [1, 1], [1, 1]]}

  - start_batch: {trade_account: A1T, instrument: TOM, side: buy, lots: 3, min_lots: 4, seconds: 30, slices: 3}
    refused: bad_terms
  - start_batch: {trade_account: A1T, instrument: TOM, side: buy, lots: 3, seconds: 30, interval_seconds: 31}
    refused: bad_terms
  - start_batch: {trade_account: A1T, instrument: TOM, side: buy, lots: 3, seconds: 30, slices: 3, price: 85}
    refused: price_band

  # It must end by the close, and one that is held up until then expires.
  - clock: 2026-03-02 22:59
  - start_batch: {trade_account: A1T, instrument: TOM, side: buy, lots: 2, seconds: 61, slices: 2}
    refused: bad_terms
  - start_batch: {ref: late, trade_account: A1T, instrument: TOM, side: buy, lots: 2, seconds: 60, slices: 2}
  - suspend_market: {reason: A fault}
  - clock: 2026-03-02 23:00
  - expect: {batch: late, status: expired, slices: [[1, 0]]}
