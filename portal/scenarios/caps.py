"""How large a scenario may be. An alias counts as all that it stands for, since aliases can multiply without end."""

from typing import Any, NamedTuple

import yaml

MOST_MEGABYTES = 10
MOST_VALUES = 500_000
DEEPEST = 32


class BeyondCap(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class _Size(NamedTuple):
    values: int
    characters: int
    height: int


class CappedLoader(yaml.BaseLoader):
    def __init__(self, stream: str) -> None:
        super().__init__(stream)
        self._values = self._characters = self._depth = self._deepest = 0
        self._sizes: dict[str, _Size] = {}  # of the anchors that have ended

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()  # type: ignore[no-untyped-call]
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            node = super().compose_node(parent, index)
            if event.anchor not in self._sizes:
                raise BeyondCap(line, "it is nested without end")
            self._count(line, self._sizes[event.anchor])
            return node
        values, characters, deepest = self._values, self._characters, self._deepest
        self._deepest = 0
        self._count(line, _Size(1, len(getattr(event, "value", "")), 1))
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        if event.anchor:
            height = self._deepest - self._depth
            self._sizes[event.anchor] = _Size(self._values - values, self._characters - characters, height)
        self._deepest = max(self._deepest, deepest)
        return node

    def _count(self, line: int, size: _Size) -> None:
        self._values += size.values
        self._characters += size.characters
        self._deepest = max(self._deepest, self._depth + size.height)
        if self._deepest > DEEPEST:
            raise BeyondCap(line, f"it is nested more than {DEEPEST} deep")
        if self._values > MOST_VALUES or self._characters > MOST_MEGABYTES * 2**20:
            cause = f"it is too large: with its aliases written out, over {MOST_VALUES} values or {MOST_MEGABYTES} MB"
            raise BeyondCap(line, cause)
