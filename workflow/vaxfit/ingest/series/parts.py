"""Rows that share a period: added when they are plainly parts of one whole, else a question."""

import re
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from vaxfit.config.sources import CaseSource
from vaxfit.ingest import words
from vaxfit.ingest.context import Context, line_listing, listing
from vaxfit.ingest.series.entries import Entries
from vaxfit.ingest.series.subtotals import are_parts, counted_once, only_total_note
from vaxfit.ingest.tables.numbers import mostly_numbers
from vaxfit.ingest.times.calendars import format_time
from vaxfit.ingest.times.parsing import Times
from vaxfit.messages import Message

# A flow is counted over a period, a stock at a moment, and a ratio cannot be added.
Measure = Literal["flow", "stock", "ratio"]
_MEASURES = (words.CASES, words.DEATHS, words.ADMISSIONS, words.RATE, words.POPULATION)


class Values(NamedTuple):
    """One value for each period, in order of time, with a line that it came from."""

    times: Times
    value: np.ndarray
    lines: np.ndarray

    def take(self, kept: np.ndarray) -> "Values":
        return Values(self.times.take(kept), self.value[kept], self.lines[kept])

    def known(self) -> "Values":
        return self.take(~np.isnan(self.value))


def one_per_period(
    entries: Entries, value: np.ndarray, measure: Measure, context: Context
) -> Values:
    _, first, period = np.unique(entries.times.start, return_index=True, return_inverse=True)
    firsts = Values(entries.times, value, entries.lines).take(first)
    end = entries.times.end
    if end is not None and (clash := end != end[first][period]).any():
        raise context.error(
            "this period starts with another one, but ends on a different day. Keep one of them.",
            entries.lines[clash][0],
        )
    if len(first) == len(value):
        return firsts
    asked = [entries.table.header[entries.table.index(name)] for name in context.source.sum_over]
    labels = _differing_labels(entries, first[period], asked)
    if (blank := _blank_repeats(entries, value, period, bool(labels))).any():
        lines = line_listing(entries.lines[blank])
        context.note(
            Message("Rows that only repeat a time are left out, at line {lines}.", lines=lines)
        )
        return one_per_period(entries.take(~blank), value[~blank], measure, context)
    if measure == "stock" and (earlier := _earlier_reports(entries, period, labels)).any():
        lines = line_listing(entries.lines[earlier])
        context.note(Message("A later report of the same day replaces line {lines}.", lines=lines))
        return one_per_period(entries.take(~earlier), value[~earlier], measure, context)
    add_all = measure != "ratio" and any(
        entries.table.index(n) in entries.layout.columns for n in asked
    )
    if add_all or (measure != "ratio" and set(asked) & set(labels)):
        context.used.add("sum_over")
    if not (labels or add_all or measure == "flow") and np.array_equal(
        value, value[first][period], True
    ):
        return firsts
    for name, cells in labels.items():
        totals = [label for label in pd.unique(cells) if words.is_total_label(label)]
        if len(totals) == 1:
            context.note(only_total_note(name, totals[0]))
            kept = cells == totals[0]
            return one_per_period(entries.take(kept), value[kept], measure, context)
    for name, cells in labels.items():
        if measure != "ratio" and (add_all or name in asked):
            kept = counted_once(name, cells, value, period, context)
            if not kept.all():
                return one_per_period(entries.take(kept), value[kept], measure, context)
    if add_all:
        return firsts._replace(value=np.bincount(period, value))
    parts = [
        name
        for name in labels
        if measure != "ratio" and (name in asked or are_parts(name, labels, value, period, entries))
    ]
    part = _combined([labels[name] for name in parts], len(value))
    repeated = pd.Series(period * (part.max() + 1) + part).duplicated().to_numpy()
    if repeated.any():
        undecided = {n: cells for n, cells in labels.items() if n not in parts}
        undecided = undecided or _coded_labels(entries, first[period], parts)
        raise _question(entries, undecided, repeated, first[period], measure, context)
    context.note(
        Message(
            'Rows that share a period are added over "{names}": {values}.',
            names=listing(parts),
            values=listing(labels[parts[0]], most=8),
        )
    )
    return firsts._replace(value=_added(value, period, part, measure, context))


def _blank_repeats(
    entries: Entries, value: np.ndarray, period: np.ndarray, labelled: bool
) -> np.ndarray:
    """Entries without a value, in a period that has one. With a label, they are missing parts."""
    blank = np.isnan(value)
    if labelled:
        others = np.delete(entries.table.cells[entries.rows[blank]], entries.layout.columns, axis=1)
        blank[blank] = (others == "").all(axis=1)
    spare = np.bincount(period, ~blank) > 0
    return blank & (spare[period] | pd.Series(period).duplicated().to_numpy())


def _earlier_reports(
    entries: Entries, period: np.ndarray, labels: dict[str, np.ndarray]
) -> np.ndarray:
    """Entries that are reported again at a later hour of their day."""
    if entries.layout.time is None:
        return np.zeros(len(period), dtype=bool)
    codes, cells = pd.factorize(entries.table.cells[entries.rows, entries.layout.time])
    hours = np.array([_hour(cell) for cell in cells])[codes]
    part = _combined([period, *labels.values()], len(period))
    return hours < pd.Series(hours).groupby(part).transform("max").to_numpy()


def _hour(cell: str) -> float:
    clock = re.search(r"(\d\d?):(\d\d)(?::\d\d)? ?([ap]m)?", cell.lower())
    if not clock:
        return 0
    hour = int(clock[1]) % 12 + 12 * (clock[3] == "pm") if clock[3] else int(clock[1])
    return hour + int(clock[2]) / 60


def _added(
    value: np.ndarray, period: np.ndarray, part: np.ndarray, measure: Measure, context: Context
) -> np.ndarray:
    total = np.bincount(period, value)
    begins = pd.Series(period).groupby(part).min().to_numpy()
    begun = np.cumsum(np.bincount(begins, minlength=len(total)))
    incomplete = np.bincount(period) < begun
    if measure == "stock":
        total[incomplete] = np.nan
    elif incomplete.any():
        context.note(Message("A part that has no row in some period adds nothing to that period."))
    return total


def _differing_labels(
    entries: Entries, first_of_period: np.ndarray, asked: list[str]
) -> dict[str, np.ndarray]:
    labels = {}
    table, used = entries.table, {*entries.layout.columns, *entries.value_columns}
    for column, name in enumerate(table.header):
        if column in used:
            continue
        cells = table.cells[entries.rows, column]
        terms = (words.AGE, words.SEX, words.SUBDIVISION)
        named = any(term.within(name) for term in terms) and not words.names_value(name)
        is_label = named or name in asked or not mostly_numbers(table.sample(column))
        if is_label and (cells != cells[first_of_period]).any():
            labels[name] = cells
    return labels


def _combined(columns: list[np.ndarray], length: int) -> np.ndarray:
    codes = np.zeros(length, dtype=int)
    for cells in columns:
        more, distinct = pd.factorize(cells)
        codes = pd.factorize(codes * len(distinct) + more)[0]
    return codes


def _question(
    entries: Entries,
    labels: dict[str, np.ndarray],
    repeated: np.ndarray,
    first_of_period: np.ndarray,
    measure: Measure,
    context: Context,
) -> Exception:
    entry = int(np.argmax(repeated))
    when = format_time(max(entries.times.start[entry], -1e5), entries.times.dated)
    problem = f"{when} also has a row at line {entries.lines[first_of_period[entry]]}."
    if labels:
        name = next(filter(words.COUNTRY.within, labels), next(iter(labels)))
        remedy = f"Set {context.selection(name)}, choosing from: {listing(labels[name], most=20)}."
    else:
        name = entries.table.header[entries.layout.columns[0]]
        remedy = f"Remove one of them, or keep the right rows with {context.setting('where')}."
    # Cases, deaths and rates in one column are neither parts nor people.
    mixed = (
        len({tuple(t.within(label) for t in _MEASURES) for label in set(labels.get(name, []))}) > 1
    )
    if measure != "ratio" and not mixed:
        remedy += f' To add the rows instead, set {context.setting("sum_over")} to "{name}".'
    counted = mixed or entries.layout.labels or any(t.within(entries.value_name) for t in _MEASURES)
    if isinstance(context.source, CaseSource) and not (counted or context.source.count):
        remedy += context.line_list_hint()
    return context.error(f"{problem} {remedy}", entries.lines[entry])


def _coded_labels(
    entries: Entries, first_of_period: np.ndarray, parts: list[str]
) -> dict[str, np.ndarray]:
    """Columns of numbers, each of which recurs, that tell a period's rows apart."""
    found = _differing_labels(entries, first_of_period, entries.table.header)
    return {
        name: cells
        for name, cells in found.items()
        if name not in parts and len(set(cells)) <= len(cells) / 2
    }
