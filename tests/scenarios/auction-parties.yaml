title: No auction is for an individual, between one person and itself, or beyond a dealer's cap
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
  - add_client: {member: ALFA, code: PERSON, is_individual: true}
  - add_client: {member: BETA, code: PERSON, is_individual: true}
  - add_client: {member: ALFA, code: MILL, tax_number: 7701}
  - add_client: {member: BETA, code: WORKS, tax_number: 7701}

  - open_auction: {trade_account: A1T, instrument: TOM, lots: 1, seconds: 60, client: PERSON}
    refused: wrong_client
  - offer: {trade_account: A1T, instrument: TOM, side: buy, lots: 1, price: 79, client: PERSON}
  - open_auction: {ref: a1, trade_account: A1T, instrument: TOM, lots: 1, seconds: 60, client: MILL}
  - quote: {auction: a1, trade_account: B1T, side: sell, price: 80, client: PERSON}
    refused: wrong_client

  # The supplier's offer is the second, so it is the one that crosses. Both members need the permission.
  - change_member: {code: ALFA, may_cross: true}
  - quote: {ref: q1, auction: a1, trade_account: B1T, side: sell, price: 80, client: WORKS}
  - take_quote: {quote: q1}
    refused: supplier_failed
  - change_member: {code: BETA, may_cross: true}
  - open_auction: {ref: a2, trade_account: A1T, instrument: TOM, lots: 1, seconds: 60, client: MILL}
  - quote: {ref: q2, auction: a2, trade_account: B1T, side: sell, price: 80, client: WORKS}
  - take_quote: {ref: crossed, quote: q2}
  - expect: {ref: crossed, fills: [[1, 80]]}

  # Ten lots at 80 are exactly the cap.
  - add_login: {username: alfa.junior, member: ALFA, roles: [dealer]}
  - add_login: {username: alfa.senior, member: ALFA, roles: [dealer]}
  - add_login: {username: beta.junior, member: BETA, roles: [dealer]}
  - set_deal_cap: {username: alfa.junior, cap: 800000}
  - set_deal_cap: {username: beta.junior, cap: 800000}
  - open_auction: {trade_account: A1T, instrument: TOM, lots: 11, seconds: 60}
    by: alfa.junior
    refused: deal_cap
  - offer: {trade_account: A1T, instrument: TOM, side: buy, lots: 10, price: 80.0025}
    by: alfa.junior
    refused: deal_cap
  - start_batch: {trade_account: A1T, instrument: TOM, side: buy, lots: 11, seconds: 60, slices: 11}
    by: alfa.junior
    refused: deal_cap
  - open_auction: {ref: a3, trade_account: A1T, instrument: TOM, lots: 10, seconds: 60}
    by: alfa.junior
  - quote: {auction: a3, trade_account: B1T, side: sell, price: 80.10}
    by: beta.junior
    refused: deal_cap
  - set_deal_cap: {username: beta.junior}
  - quote: {ref: q3, auction: a3, trade_account: B1T, side: sell, price: 80.10}
    by: beta.junior

  # The cap is the dealer's, so the auction stays open for a colleague.
  - take_quote: {quote: q3}
    by: alfa.junior
    refused: deal_cap
  - take_quote: {quote: q3}
    by: beta.junior
    refused: not_found
  - take_quote: {ref: dealt, quote: q3}
    by: alfa.senior
  - expect: {ref: dealt, fills: [[10, 80.10]]}
