"""Reads a column of figures. The column as a whole says what a lone separator means."""

import re
from collections.abc import Sequence
from decimal import Decimal

from clearing.rules.figures import read_figure
from clearing.rules.wording import gettext_noop
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Cell

# Far beyond any term, whose own refusal says more; and near enough that a quotient of two can still be rounded.
_FARTHEST_DIGIT = 40
_BLANKS = ("", "-", "–", "—")
_EXPONENT = re.compile(r"[+-]?\d{1,20}([.,]\d{1,20})?e[+-]?\d{1,3}", re.ASCII | re.IGNORECASE)
_PER_CENT = re.compile(r"([+-]?\d{1,20}([.,]\d{1,20})?) ?%", re.ASCII)


def in_per_cent(column: Sequence[tuple[int, Cell]]) -> list[tuple[int, Cell]]:
    """A column of figures in per cent may have their sign, and beside it a separator can only mark decimals."""
    return [
        (row, Decimal(found[1].replace(",", ".")) if (found := _PER_CENT.fullmatch(str(cell))) else cell)
        for row, cell in column
    ]


def read_numbers(column: Sequence[tuple[int, Cell]], usual_mark: str | None = None) -> list[Decimal | None]:
    """The values of (row, cell) pairs; None where a cell is empty or a dash.

    `1,234` is read as other cells of the column use the comma (`80,5` or `1,234.5`). If none does, a
    separator that is the `usual_mark` marks decimals. Anything else would be a guess, and is refused.
    """
    readings = [_readings(row, cell) for row, cell in column]
    # For each separator, the decimal marks of the cells that have it and can be read in only one way.
    seen: dict[str, set[str]] = {".": set(), ",": set()}
    for (_, cell), by_mark in zip(column, readings, strict=True):
        if len(by_mark) == 1:
            for separator in seen.keys() & set(str(cell)):
                seen[separator].update(by_mark)
    if usual_mark and not any(seen.values()):
        seen[usual_mark].add(usual_mark)

    numbers: list[Decimal | None] = []
    for (row, cell), by_mark in zip(column, readings, strict=True):
        values = set(by_mark.values())
        if len(values) > 1:
            values = {by_mark[mark] for mark in seen["," if "," in str(cell) else "."]}
            if len(values) != 1:
                smaller, larger = sorted(by_mark.values(), key=abs)
                raise FileError(
                    gettext_noop("Row {row}: “{value}” can be read in two ways. Write {large} or {small}."),
                    row=row,
                    value=cell,
                    large=larger,
                    small=f"{smaller:.4f}",
                )
        numbers.append(number := values.pop() if values else None)
        if number and abs(number.adjusted()) > _FARTHEST_DIGIT:
            raise FileError(gettext_noop("Row {row}: “{value}” has too many digits. Correct it."), row=row, value=cell)
    return numbers


def _readings(row: int, cell: Cell) -> dict[str, Decimal]:
    """The cell's value under each decimal mark that makes it a figure."""
    if isinstance(cell, Decimal) and cell.is_finite():
        return dict.fromkeys(".,", cell)
    text = str(cell)
    if text in _BLANKS:
        return {}
    if _EXPONENT.fullmatch(text):
        return dict.fromkeys(".,", Decimal(text.replace(",", ".")))
    readings = {mark: value for mark in ".," if (value := read_figure(text, mark)) is not None}
    if not readings:
        raise FileError(
            gettext_noop("Row {row}: “{value}” is not a figure. Write digits only, such as 1234.56."),
            row=row,
            value=cell,
        )
    return readings
