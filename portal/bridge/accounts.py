"""The bridge keeps T0 assets on a trading account of their own. Ours is a position of a level-1 account."""

_T0 = ":T0"  # no code has a colon


def t0_account(level_1: str) -> str:
    return level_1 + _T0


def level_1_of(t0: str) -> str | None:
    """None unless it names a T0 account."""
    return t0.removesuffix(_T0) if t0.endswith(_T0) else None
