"""How much a socket may send, and how soon a silent one is given up. The launcher reads this, without Django."""

MOST_MESSAGE_BYTES = 64 * 1024
MESSAGES_A_SECOND = 2000
MESSAGES_AT_ONCE = 10_000
MOST_TABLES = 64
MOST_SOCKETS = 500  # of one login

# A connection that dies without a word must not keep its quotations for long.
PING_SECONDS = 5
PONG_SECONDS = 10

UVICORN_OPTIONS = [
    "--http=portal.intake.heads:CappedProtocol",
    f"--ws-max-size={MOST_MESSAGE_BYTES}",
    f"--ws-ping-interval={PING_SECONDS}",
    f"--ws-ping-timeout={PONG_SECONDS}",
]
