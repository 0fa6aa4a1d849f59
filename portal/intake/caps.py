"""How large a request may be, and how often one may come. Settings and the launcher read this, without Django."""

MEGABYTE = 2**20

MOST_HEAD_BYTES = 64 * 1024  # the address and the headers
MOST_REQUEST_BYTES = 32 * MEGABYTE  # above every file's own cap, whose refusal says more
MOST_BODY_BYTES = 5 * MEGABYTE // 2  # of JSON, or of a form without its files
MOST_FIELDS = 5000  # of a form or a query
MOST_FILES = 10
LONGEST_PAUSE_SECONDS = 60  # within a body

DEEPEST_JSON = 32
# A value that is wrong costs far more memory than it has bytes, so their number has a cap too.
BYTES_A_JSON_VALUE = 10

REQUESTS_A_SECOND, REQUESTS_AT_ONCE = 2000, 10_000  # of a login
KNOCKS_A_SECOND, KNOCKS_AT_ONCE = 5, 200  # forms from one address, before signing in: each may cost a password's hash
