"""Values that hold from one date to the next: the path that coverage and demography share."""

import numpy as np

from vaxfit.config.sources import SeriesSource
from vaxfit.ingest.context import Context, line_listing, listing
from vaxfit.ingest.records import Reading
from vaxfit.ingest.series.entries import Entries, read_entries
from vaxfit.ingest.series.layout import find_layout
from vaxfit.ingest.series.parts import Measure, Values, one_per_period
from vaxfit.ingest.series.selection import Quantity, value_columns
from vaxfit.ingest.series.summary import columns_read, span
from vaxfit.ingest.tables.numbers import decimal_mark, parse_numbers
from vaxfit.ingest.tables.table import Table
from vaxfit.ingest.times.window import in_window
from vaxfit.messages import Message


def level_entries(
    table: Table, source: SeriesSource, quantity: Quantity, context: Context
) -> Entries:
    layout = find_layout(table, context)
    columns = value_columns(table, layout, source.count, quantity, context)
    entries = read_entries(table, layout, columns, context)
    if (unbounded := np.isinf(entries.times.start)).any():
        raise context.error("the start is empty. Fill it in.", entries.lines[unbounded][0])
    return entries.take(in_window(entries.times, context))


def read_levels(entries: Entries, measure: Measure, whole: bool, context: Context) -> Values:
    """Missing values are still there, as NaN."""
    mark = decimal_mark(entries.cells, entries.table.separator, whole, context)
    value = parse_numbers(entries.cells, entries.lines, mark, context)
    values = one_per_period(entries, value, measure, context)
    missing = np.isnan(values.value)
    if missing.all():
        raise context.error(f"every value is missing. Check {context.setting('count')}.")
    if missing.any():
        context.note(
            Message(
                "Values are missing at line {lines}, so the one before, if any, holds.",
                lines=line_listing(values.lines[missing]),
            )
        )
    return values


def check_unit(unit: str | None, allowed: list[str], context: Context) -> None:
    context.used.add("unit")
    if unit is not None and unit not in allowed:
        raise context.error(
            f"{unit} is not a unit for these values. "
            f"Set {context.setting('unit')} to one of: {listing(allowed)}."
        )


def level_reading(entries: Entries, values: Values, extent: Message, context: Context) -> Reading:
    start = values.times.start
    covered = Message(
        "Values: {n}, starting {span}.",
        n=len(start),
        span=span(start[0], start[-1], values.times.dated),
    )
    return context.reading([*columns_read(entries, context), covered, extent])
