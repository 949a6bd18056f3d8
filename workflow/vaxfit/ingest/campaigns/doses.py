"""A series of first doses, from a file that may also count later ones."""

from dataclasses import replace

import numpy as np

from vaxfit.config.sources import CampaignSource
from vaxfit.ingest import words
from vaxfit.ingest.context import Context
from vaxfit.ingest.records import CountSeries
from vaxfit.ingest.series.counts import Kind, read_counts
from vaxfit.ingest.series.entries import read_entries
from vaxfit.ingest.series.layout import find_layout
from vaxfit.ingest.series.selection import Quantity, value_columns
from vaxfit.ingest.tables.table import Table

_LATER_DOSE = words.Term(
    "second|segundas?|third|boosters?|reforco|refuerzo|fully|(?:doses?|dosis|d) [2-4]|2 (?:nd|a)"
)
_PEOPLE = words.Term("people vaccinated")


def read_doses(table: Table, source: CampaignSource, context: Context) -> CountSeries:
    layout = find_layout(table, context)
    running = source.kind == "cumulative"

    def read(columns: list[int]) -> CountSeries:
        own = replace(context, notes=[])
        entries = read_entries(table, layout, columns, own)
        kind: Kind | None = "incidence" if source.kind else None
        if running or _is_running(entries.value_name):
            kind = "cumulative"
        return read_counts(table, entries, kind, source, own)

    names = [
        lambda name: _names_first_doses(name) and _is_running(name) == running,
        _names_first_doses,
        lambda name: _may_name_first_doses(name) and _is_running(name) == running,
        _may_name_first_doses,
    ]
    columns = value_columns(table, layout, source.count, Quantity("first doses", names), context)
    series = read(columns)
    plain = [column for column, name in enumerate(table.header) if words.DOSES.equals(name)]
    if source.count is None and not running and np.isnan(series.start[0]) and len(plain) == 1:
        # Plain "doses" that add up to the first doses are those, and they date the first day too.
        each_period = read(plain)
        if np.nansum(each_period.count) == np.nansum(series.count):
            return each_period
    return series


def _is_running(name: str) -> bool:
    return words.CUMULATIVE.within(name) or _PEOPLE.equals(name)


def _may_name_first_doses(name: str) -> bool:
    return words.names_doses(name) and not _LATER_DOSE.within(name)


def _names_first_doses(name: str) -> bool:
    first = words.FIRST_DOSE.within(name) or _PEOPLE.within(name)
    return first and not (words.RATE.within(name) or words.COVERAGE.within(name))
