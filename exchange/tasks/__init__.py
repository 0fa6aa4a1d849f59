"""Work that comes due with time. Each piece is a row; these tasks only look for it."""
