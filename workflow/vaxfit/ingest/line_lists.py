"""A row for each person: how such a file is known, and its counts in each interval."""

import numpy as np

from vaxfit.config.sources import CaseSource
from vaxfit.config.stamps import parse_stamp
from vaxfit.ingest import words
from vaxfit.ingest.context import Context, listing
from vaxfit.ingest.outcomes import Outcome, names_plainly, outcome_named
from vaxfit.ingest.records import CountSeries
from vaxfit.ingest.series.counts import require_counts
from vaxfit.ingest.series.entries import Entries
from vaxfit.ingest.series.intervals import fill_absent, stated_length
from vaxfit.ingest.series.layout import Layout, time_roles
from vaxfit.ingest.series.parts import Values
from vaxfit.ingest.series.selection import numeric_columns
from vaxfit.ingest.series.summary import count_series
from vaxfit.ingest.tables.numbers import decimal_mark, parse_numbers
from vaxfit.ingest.tables.table import Table
from vaxfit.ingest.times.calendars import day_of, month_index, month_start
from vaxfit.ingest.times.parsing import Times
from vaxfit.ingest.times.window import in_window, window
from vaxfit.messages import DAYS_IN_YEAR, Message

_CASE_NUMBER = words.Term("(?:case |patient |person )?id")
_FATE = words.Term("outcome|status|evolucao|evolucion|evolution|desfecho|desenlace|issue")


def looks_personal(entries: Entries, outcome: Outcome) -> bool:
    cells = entries.cells
    if entries.layout.labels or names_plainly(entries.value_name, outcome):
        return False
    in_turn = (
        len(cells) > 2
        and all(map(str.isdecimal, cells))
        and (np.diff(cells.astype(float)) == 1).all()
    )
    has_ids = any(map(_CASE_NUMBER.equals, entries.table.header))
    return bool(in_turn or (has_ids and not outcome_named(entries.value_name)))


def outcome_dates(table: Table, outcome: Outcome) -> int | None:
    """The date of death or of admission, among a line list's several."""
    if outcome == "cases":
        return None
    dates = [c for c in time_roles(table)["date"] if outcome_named(table.header[c]) == outcome]
    return dates[0] if len(dates) == 1 else None


def is_line_list(table: Table, layout: Layout, source: CaseSource) -> bool:
    """Nothing in it could be a count, and its dates repeat or its rows are numbered cases."""
    if layout.time is None or layout.labels or source.count is not None:
        return False
    counted = any(names_plainly(name, "cases") for name in table.header)
    if counted or numeric_columns(table, layout.columns):
        return False
    if layout.year is not None:
        return False
    times = set(table.cells[:, layout.time])
    repeat = len(times) < len(table) or len({parse_stamp(t) or t for t in times}) < len(table)
    return repeat or any(map(_CASE_NUMBER.equals, table.header))


def counted_in_line_list(
    table: Table, layout: Layout, source: CaseSource, outcome: Outcome, context: Context
) -> list[int]:
    """The column that says how many each row stands for. Not every case died or was admitted."""
    if source.count is not None:
        return [table.index(source.count)]
    if outcome == "cases" or any(outcome_named(table.header[c]) == outcome for c in layout.columns):
        return []
    chosen = [table.index(name) for name in source.where]
    named = [c for c, name in enumerate(table.header) if outcome_named(name) == outcome]
    fates = [c for c, name in enumerate(table.header) if _FATE.within(name)]
    dates = time_roles(table)["date"]
    telling = sorted(filter(table.changes, named + fates), key=dates.__contains__)
    if set(chosen) & set(telling) or (not telling and (source.kind or chosen)):
        return []
    if not telling:
        raise context.error(f"no column counts {outcome}.{context.line_list_hint()}")
    name, cells = table.header[telling[0]], table.cells[:, telling[0]]
    if outcome_named(name) == outcome and set(cells) == {"0", "1"}:
        return telling[:1]
    raise context.error(
        f"not every row is one of the {outcome}. Set {context.selection(name)}, "
        f"choosing from: {listing(cells)}."
    )


def _grouped(days: Times, source: CaseSource, context: Context) -> Times:
    """The interval in which each day lies."""
    context.used.add("interval")
    months = round((source.interval or 0) / DAYS_IN_YEAR * 12, 9)
    if days.dated and months and months % 1 == 0:
        first = month_index(days.start) // months * months
        return Times(month_start(first), month_start(first + months), dated=True)
    length = stated_length(source.interval, days.dated, context) or 1
    origin = np.floor(days.start.min())
    if days.dated and length % 7 == 0 and source.weeks:
        context.used.add("weeks")
        a_first_day = day_of(2024, 1, 1) if source.weeks == "iso" else day_of(2023, 1, 1)
        origin -= (origin - a_first_day) % 7
    elif days.dated and length % 7 == 0:
        context.note(
            Message(
                "Weeks start on the weekday of the first date. For Monday or Sunday, "
                "set {setting} to iso or mmwr.",
                setting=context.setting("weeks"),
            )
        )
    start = origin + (days.start - origin) // length * length
    return Times(start, start + length, days.dated)


def read_line_list(entries: Entries, source: CaseSource, context: Context) -> CountSeries:
    kept = in_window(entries.times, context)
    left_out, entries = entries.times.start[~kept], entries.take(kept)
    times = entries.times
    if times.end is None:
        times = _grouped(times, source, context)
    mark = decimal_mark(entries.cells, entries.table.separator, True, context)
    weights = parse_numbers(entries.cells, entries.lines, mark, context)
    if (odd := (weights < 0) | (weights % 1 > 0)).any():
        raise context.error(
            f"this is not a number of {context.outcome}. Correct it.", entries.lines[odd][0]
        )
    _, first, period = np.unique(times.start, return_index=True, return_inverse=True)
    values = Values(times.take(first), np.bincount(period, weights), entries.lines[first])
    require_counts(values, context)
    if len(first) > 1 and (gaps := np.diff(values.times.start)).max() > DAYS_IN_YEAR + 1:
        context.note(
            Message(
                "No row lies in the {gap:duration} between lines {earlier:plain} and "
                "{later:plain}. Check their dates.",
                gap=gaps.max(),
                earlier=values.lines[gaps.argmax()],
                later=values.lines[gaps.argmax() + 1],
            )
        )
    values, _ = fill_absent(values, np.nan if source.absent == "missing" else 0, context)
    values = values._replace(times=_cut_to_window(values.times, left_out, context))
    return count_series(values, entries, "linelist", context)


def _cut_to_window(times: Times, left_out: np.ndarray, context: Context) -> Times:
    """An interval that lost rows to `from` or `to` is shortened, or it would pass for a lull."""
    assert times.end is not None
    low, high = window(times.dated, context)
    start, end = times.start.copy(), times.end.copy()
    if ((left_out >= start[0]) & (left_out < low)).any():
        start[0] = low
    if ((left_out >= high) & (left_out < end[-1])).any():
        end[-1] = high
    return Times(start, end, times.dated)
