"""The `from` and `to` keys."""

import math

import numpy as np

from vaxfit.config.stamps import Stamp, parse_stamp
from vaxfit.config.units import typed_date
from vaxfit.ingest.context import Context
from vaxfit.ingest.tables.cells import is_year
from vaxfit.ingest.times.calendars import format_time, span_of
from vaxfit.ingest.times.numeric import time_number
from vaxfit.ingest.times.parsing import Times


def window(dated: bool, context: Context) -> tuple[float, float]:
    """As [start, end). `to` includes all of the day, month or year it names."""
    first, last = context.source.first, context.source.last
    low = -math.inf if first is None else _span(first, "from", dated, context)[0]
    high = math.inf if last is None else _span(last, "to", dated, context)[1]
    return low, high


def in_window(times: Times, context: Context) -> np.ndarray:
    """Which periods reach into the window."""
    low, high = window(times.dated, context)
    end = times.start + 1 if times.end is None else times.end
    kept = (end > low) & (times.start < high)
    if (end <= low).any():
        context.used.add("first")
    if (times.start >= high).any():
        context.used.add("last")
    if not kept.any():
        days = np.concatenate([times.start[np.isfinite(times.start)], end - 1])
        raise context.error(
            f"no row lies between {context.setting('from')} and {context.setting('to')}. The file "
            f"runs from {format_time(days.min(), times.dated)} "
            f"to {format_time(days.max(), times.dated)}."
        )
    return kept


def _span(given: str, name: str, dated: bool, context: Context) -> tuple[float, float]:
    text = given.strip()
    if not dated:
        if (day := time_number(text)) is not None:
            return day, day + 1
        raise context.error(f"its times are day numbers, so set {context.setting(name)} to one.")
    stamp = Stamp("year", int(text[:4])) if is_year(text) else parse_stamp(text)
    if not stamp or stamp.form == "day_or_month_first":
        try:
            date = typed_date(text)
        except ValueError as problem:
            raise context.error(f"{context.setting(name)}: {problem}") from None
        stamp = Stamp("day", date.year, date.month, date.day) if date else None
    if stamp and stamp.form == "week_or_month":
        stamp = stamp._replace(form="month")
    if stamp and stamp.form in ("day", "month", "year") and (span := span_of(stamp)):
        return span
    raise context.error(
        f'"{given}" is not a date. Set {context.setting(name)} to one such as 2024-03-25, '
        "or to a month or a year."
    )
