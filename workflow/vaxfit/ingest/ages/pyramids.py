"""A population by age."""

import numpy as np

from vaxfit.config.sources import AgeSource
from vaxfit.ingest import words
from vaxfit.ingest.ages.bands import check_apart, check_unbroken
from vaxfit.ingest.ages.rows import (
    age_columns,
    require_age_columns,
    row_ages,
    rows_in_bands,
    rows_to_add,
)
from vaxfit.ingest.ages.wide import band_columns, lengthened
from vaxfit.ingest.context import Context
from vaxfit.ingest.demography import POPULATION
from vaxfit.ingest.records import Pyramid
from vaxfit.ingest.series.selection import numeric_columns, select_rows, value_column
from vaxfit.ingest.series.summary import bands_read, columns_named
from vaxfit.ingest.tables.numbers import column_numbers
from vaxfit.ingest.tables.table import Table
from vaxfit.messages import Message

_SEXES = (
    words.Term("m|males?|men|masculin[oe]?|homens|hombres|varones|hommes|h"),
    words.Term("f|females?|women|fem[ie]nin[oe]?|mulheres|mujeres|femmes"),
)


def read_pyramid(table: Table, source: AgeSource, key: str) -> Pyramid:
    context = table.context(source, key)
    table = select_rows(table, context)
    if (across := band_columns(table)) and not age_columns(table, source.age, context):
        table = lengthened(table, across)
    by_age = require_age_columns(table, source.age, context)
    columns = _people_columns(table, by_age, source.count, context)
    ages = row_ages(table, by_age, "lower", context)
    kept = rows_in_bands(ages, table.lines, context)
    group = ages.take(kept).distinct()[1]
    kept[kept] = rows_to_add(table.take(kept), group, by_age + columns, context)
    table, ages = table.take(kept), ages.take(kept)
    check_apart(ages, table.lines, context)
    bands, group = ages.distinct()
    check_unbroken(bands, context)
    people = np.bincount(group, sum(_people(table, column, context) for column in columns))
    if len(people) < 2 or not people.any():
        raise context.error("a pyramid needs people in at least two bands of age.")
    summary = [
        *columns_named(table, by_age + columns, context),
        bands_read(*bands),
        Message("Total: {total:count}. Only each band's share is used.", total=people.sum()),
    ]
    return Pyramid(*bands, people, context.reading(summary))


def _people_columns(
    table: Table, by_age: list[int], given: str | None, context: Context
) -> list[int]:
    if given is not None:
        return [table.index(given)]
    numeric = [c for c in numeric_columns(table, by_age) if not words.AGE.within(table.header[c])]
    counts = [c for c in numeric if not words.RATE.within(table.header[c])] or numeric
    totals = [c for c in counts if words.is_total_label(table.header[c])]
    sexes = [[c for c in counts if term.within(table.header[c])] for term in _SEXES]
    if len(totals) == 1:
        return totals
    if all(len(found) == 1 for found in sexes):
        return sexes[0] + sexes[1]
    return [value_column(table, by_age, None, POPULATION, context)]


def _people(table: Table, column: int, context: Context) -> np.ndarray:
    shares = words.RATE.within(table.header[column])
    people = column_numbers(table, column, not shares, context, dash=0)
    # To draw a pyramid, one sex is made negative.
    if (people <= 0).all():
        people = -people
    if (odd := ~(people >= 0)).any():
        raise context.error(
            f'"{table.header[column]}" is missing or negative. Correct it.', table.lines[odd][0]
        )
    return people
