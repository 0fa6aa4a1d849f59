"""The clearing house: members, accounts, the journal, the ledger, the Single Limit and sessions."""
