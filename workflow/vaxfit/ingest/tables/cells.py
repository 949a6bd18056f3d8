"""What a single cell looks like."""

import datetime
import re
from decimal import Decimal

from vaxfit.config.age_ranges import find_age_range
from vaxfit.config.spelling import plain
from vaxfit.config.stamps import parse_stamp

DASHES = frozenset({"-", "–", "—", "--"})
_MISSING = re.compile(
    r"|#?n[/.]?[ad]\.?|<na>|na[nt]|null|none|missing|unknown|x|\.{1,3}|[?*:]|s/?[di]|nr"
    r"|no data|not reported|not available|sem dados|sin datos|non disponible"
)
_NUMBER = re.compile(r"[-+−]?(?:\d[\d.,'’ ]*|[.,]\d+)(?:e[-+]?\d+)? ?%?")
_DECORATED_YEAR = re.compile(
    r"(?:[xyf_']|yr|[cf]y|year|ano|annee)?[ _.:]?([12])[,. ]?(\d{3})(?:[.,]0+)?"
    r" ?(?:[*†‡]+|\(.*\)|\[.*\]|[a-z]|(?:prov|prel|est)[a-z]*\.?|\.+yr\d{4}\.)?"
)


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(plain(cell)) is not None


def is_blank(cell: str) -> bool:
    """Missing, or a dash where that cannot mean zero."""
    return is_missing(cell) or cell in DASHES


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(plain(cell)) is not None


def is_year(cell: str) -> bool:
    return re.fullmatch(r"(?:1[5-9]|2[01])\d\d(?:\.0+)?\**", cell) is not None


def year_in(label: str) -> int | None:
    """The year in 2020, 2020.00, 2,020, X2020, 2020 [YR2020], 2020 (p) and their like."""
    # A raised digit marks a footnote, and would be flattened into a fifth digit.
    match = _DECORATED_YEAR.fullmatch(plain(label.rstrip("¹²³⁴⁵⁶⁷⁸⁹⁰")))
    year = int(match[1] + match[2]) if match else 0
    return year if 1500 <= year < 2200 else None


def is_age_band(cell: str) -> bool:
    """Whether it can only be a range of ages, which a plain number or "all" cannot."""
    numbered = len(cell) < 40 and any(map(str.isdigit, cell)) and not is_number(cell)
    return numbered and find_age_range(cell) is not None


def is_datum(cell: str) -> bool:
    """A number, a date or a dash: what a table's body holds, and its titles do not."""
    return cell in DASHES or is_number(cell) or parse_stamp(cell) is not None


def cell_text(cell: object) -> str:
    """A typed value, from a workbook or a database, as a text file would hold it."""
    if cell is None:
        return ""
    if isinstance(cell, Decimal):
        cell = float(cell)
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer():
        return str(int(cell))
    # A fourth decimal keeps the number 1.234 from being taken for a thousand and more.
    return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(cell))
