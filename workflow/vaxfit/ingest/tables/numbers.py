"""Cells as numbers, with the decimal mark settled from all of them together."""

import math
import re
from collections.abc import Iterable
from typing import Literal

import numpy as np
import pandas as pd

from vaxfit.config.spelling import plain
from vaxfit.ingest import words
from vaxfit.ingest.context import Context
from vaxfit.ingest.tables.cells import DASHES, is_missing, is_number
from vaxfit.ingest.tables.table import Table
from vaxfit.messages import Message

Mark = Literal[".", ","]
_LARGEST = 1e15


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of two before the last are the Indian lakh and crore.
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{2,3}})*[{thousands} '’]\d{{3}}"
    # Before an exponent, as in 1.200E+03, a mark never separates thousands.
    ungrouped = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[-+]?\d+)?"
    return re.compile(rf"[-+]?(?:{grouped}(?:[{decimal}]\d*)?|{ungrouped})")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def to_number(cell: str, mark: Mark) -> float | None:
    text = plain(cell).replace("−", "-").rstrip("% ")
    if not _SPELLINGS[mark].fullmatch(text):
        return None
    return float(re.sub(rf"[^-+\de{mark}]", "", text).replace(",", "."))


def decimal_mark(cells: np.ndarray, separator: str, whole: bool, context: Context) -> Mark:
    """`whole` says that the cells count people, so that 1.234 may well be over a thousand."""
    if context.source.decimal:
        if any("." in cell or "," in cell for cell in pd.unique(cells.ravel())):
            context.used.add("decimal")
        return "." if context.source.decimal == "point" else ","
    votes = {".": 0, ",": 0}
    doubtful, unmarked = [], [0.0]
    for cell in pd.unique(cells.ravel()):
        point, comma = to_number(cell, "."), to_number(cell, ",")
        if (point is None) != (comma is None):
            votes["." if comma is None else ","] += 1
        elif point != comma:
            doubtful.append(cell)
        elif point is not None:
            unmarked.append(point)
    if any(votes.values()) or not doubtful:
        return "," if votes[","] > votes["."] else "."
    seen: Mark = "." if "." in plain(doubtful[0]) else ","
    if not whole:
        return seen
    other: Mark = "," if seen == "." else "."
    customary = other == ("," if separator == ";" else ".")
    if max(unmarked) < 1000 and (customary or max(unmarked) >= 100):
        value = to_number(doubtful[0], other)
        context.note(Message('"{cell}" is read as {value:count}.', cell=doubtful[0], value=value))
        return other
    raise context.error(
        f'"{doubtful[0]}" could have decimals or thousands, and no other row settles it. '
        f"Set {context.setting('decimal')} to point or comma, whichever marks decimals."
    )


def parse_numbers(
    cells: np.ndarray, lines: np.ndarray, mark: Mark, context: Context, dash: float = math.nan
) -> np.ndarray:
    """NaN where a cell says that the value is not known."""
    codes, distinct = pd.factorize(cells)
    values = np.full(len(distinct), np.nan)
    for code, cell in enumerate(distinct):
        if context.is_declared_missing(cell) or is_missing(cell):
            continue
        value = dash if cell in DASHES else to_number(cell, mark)
        if value is None or abs(value) > _LARGEST:
            like = " like the others in its column" if is_number(cell) else ""
            raise context.error(
                f'"{cell[:60]}" is not a number{like}. Correct it or, if it stands for an unknown '
                f'value, set {context.setting("missing")} to "{cell[:60]}".',
                lines[np.argmax(codes == code)],
            )
        values[code] = value
    return values[codes]


def column_numbers(
    table: Table, column: int, whole: bool, context: Context, dash: float = math.nan
) -> np.ndarray:
    cells = table.cells[:, column]
    mark = decimal_mark(cells, table.separator, whole, context)
    return parse_numbers(cells, table.lines, mark, context, dash)


def refuse_multiples(name: str, context: Context) -> None:
    """Cases and doses have no `unit`, so 21 under "doses (millions)" would be 21 doses."""
    counted = words.names_value(name) or words.DEATHS.within(name) or words.ADMISSIONS.within(name)
    multiple = words.THOUSANDS.within(name) or words.MILLIONS.within(name)
    if counted and multiple and not words.RATE.within(name):
        raise context.error(
            f'"{name}" counts in thousands or millions. Write its numbers in full, and take the '
            "unit out of its header."
        )


def are_percentages(cells: np.ndarray) -> np.ndarray:
    return np.array(["%" in cell for cell in cells], dtype=bool)


def mostly_numbers(cells: Iterable[str]) -> bool:
    found = [is_number(cell) or cell in DASHES for cell in cells if not is_missing(cell)]
    return sum(found) > len(found) / 2
