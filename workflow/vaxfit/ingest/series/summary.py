"""The sentences that say how a file was read."""

import numpy as np

from vaxfit.ingest.ages.bands import format_band
from vaxfit.ingest.context import Context, listing
from vaxfit.ingest.records import CountSeries
from vaxfit.ingest.series.entries import Entries
from vaxfit.ingest.series.parts import Values
from vaxfit.ingest.tables.table import Table
from vaxfit.ingest.times.calendars import all_month_starts
from vaxfit.messages import Message


def columns_read(entries: Entries, context: Context) -> list[Message]:
    time, value = entries.time_name, entries.value_name
    if value:
        columns = Message(
            'Times are from "{time}" and values from "{value}".', time=time, value=value
        )
    else:
        columns = Message('Times are from "{time}".', time=time)
    return [columns, *rows_read(context)]


def columns_named(table: Table, columns: list[int], context: Context) -> list[Message]:
    """For a file that is no series."""
    names = listing(table.header[column] for column in columns)
    return [Message("Columns read: {names}.", names=names), *rows_read(context)]


def rows_read(context: Context) -> list[Message]:
    return [
        Message('Only rows with "{value}" in "{column}" are read.', column=column, value=value)
        for column, value in context.source.where.items()
    ]


def bands_read(low: np.ndarray, high: np.ndarray) -> Message:
    bands = listing(map(format_band, low, high), most=6)
    return Message("Bands of age: {n}. In years: {bands}.", n=len(low), bands=bands)


def span(first: float, last: float, dated: bool) -> Message:
    if dated:
        return Message("from {first:date} to {last:date}", first=first, last=last)
    return Message("from day {first} to day {last}", first=f"{first:g}", last=f"{last:g}")


def count_series(values: Values, entries: Entries, kind: str, context: Context) -> CountSeries:
    start, end, dated = values.times.start, values.times.end, values.times.dated
    assert end is not None
    bounded = np.isfinite(start)
    meaning = {
        "incidence": Message("Counts are new in each interval."),
        "cumulative": Message("Counts are a running total, read as its increase in each interval."),
        "prevalence": Message("Counts are the people ill on each date."),
        "linelist": {
            "cases": Message("Each row is a case, and periods without a row are zero."),
            "deaths": Message("Each row is a death, and periods without a row are zero."),
            "admissions": Message("Each row is an admission, and periods without a row are zero."),
        }[context.outcome],
    }
    summary = [*columns_read(entries, context), meaning[kind]]
    if bounded.any():
        summary.append(
            Message(
                "Intervals: {n} of {length}, {span}.",
                n=bounded.sum(),
                length=_length(start[bounded], end[bounded], dated),
                span=span(start[bounded][0], end[-1] - 1, dated),
            )
        )
    if not bounded.all():
        summary.append(
            Message("The first value, {n:count}, stands for all before them.", n=values.value[0])
        )
    missing, known = np.isnan(values.value).sum(), values.value[~np.isnan(values.value)]
    summary.append(
        Message("Peak: {peak:count}. Missing: {missing}.", peak=known.max(), missing=missing)
        if kind == "prevalence"
        else Message(
            "Total: {total:count}. Missing: {missing}.", total=known.sum(), missing=missing
        )
    )
    return CountSeries(
        np.where(bounded, start, np.nan),
        end,
        values.value,
        "prevalence" if kind == "prevalence" else "incidence",
        dated,
        context.reading(summary),
    )


def _length(start: np.ndarray, end: np.ndarray, dated: bool) -> Message:
    lengths = np.round(end - start, 6)
    if dated and lengths.max() <= 31 and all_month_starts(np.append(start, end)):
        return Message("a calendar month")
    if lengths.min() == lengths.max():
        return Message("{days:duration}", days=lengths[0])
    return Message("{low:duration} to {high:duration}", low=lengths.min(), high=lengths.max())
