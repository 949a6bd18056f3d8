"""A serosurvey: how many were tested and how many were positive, at each age if it says."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from vaxfit.config.sources import SerosurveySource
from vaxfit.ingest import words
from vaxfit.ingest.ages.bands import Bands, check_apart
from vaxfit.ingest.ages.rows import age_columns, row_ages, rows_in_bands, rows_to_add
from vaxfit.ingest.context import Context, line_listing, listing
from vaxfit.ingest.coverage import as_fractions
from vaxfit.ingest.records import SerosurveyTable
from vaxfit.ingest.series.selection import ColumnFinder, NameTest, select_rows
from vaxfit.ingest.series.summary import columns_named
from vaxfit.ingest.tables.cells import is_blank
from vaxfit.ingest.tables.numbers import are_percentages, column_numbers
from vaxfit.ingest.tables.table import Table
from vaxfit.messages import Message

_POSITIVE = words.Term(r"n?pos|(?:s[eo]ro)?positi[vf]\w*|reagentes?|reactivos?|reactive|immune")
_NEGATIVE = words.Term(r"n?neg|(?:s[eo]ro)?negati[vf]\w*")
_NOT_REACTIVE = words.Term(r"(?:nao|no|non) rea\w*")
_TESTED = words.Term(
    r"tested|testad[oa]s|testee?s|examin\w*|anali[sz]ad[oa]s|evaluad[oa]s|sampled?|samples|sera",
    "amostras?|muestras?|echantillons?|participante?s|denominator|tests",
)
_SIZE = words.Term("n|tot|total|n tot(?:al)?|total n|size|number|effectif")
_SHARE = words.Term(r"(?:s[eo]ro)?preval\w*|(?:s[eo]ro)?positivi\w*")
_LIMIT = words.Term("ci|ic|lower|upper|low|high|lcl|ucl|se")
_RESULT = words.Term(r"results?|resultados?|resultats?|(?:sero)?status|igg")
_YES, _NO = words.Term("1(?: 0)?|yes|y|true|sim|si|oui"), words.Term("0(?: 0)?|no|n|false|nao|non")
_EQUIVOCAL = words.Term(r"equivo\w*|borderline|indetermin\w*|inconclus\w*|doubtful|douteux")


class _Results(NamedTuple):
    """For each row, NaN where it is not known."""

    positive: np.ndarray
    tested: np.ndarray
    columns: list[int]
    one_person_each: bool = False


def read_serosurvey(table: Table, source: SerosurveySource, key: str) -> SerosurveyTable:
    context = table.context(source, key)
    table = select_rows(table, context)
    by_age = age_columns(table, source.age, context)
    results = _results(table, by_age, source, context)
    kept = results.tested > 0
    kept &= ~np.isnan(results.positive)
    if not kept.any():
        raise context.error("no row gives both the number tested and the number positive.")
    if not kept.all():
        lines = line_listing(table.lines[~kept])
        context.note(Message("Rows without a result are left out, at line {lines}.", lines=lines))
    ages = Bands(np.full(len(table), np.nan), np.full(len(table), np.nan))
    if by_age:
        ages = row_ages(table, by_age, "exact", context)
        kept[kept] = rows_in_bands(ages.take(kept), table.lines[kept], context)
    if not results.one_person_each:
        group = ages.take(kept).distinct()[1]
        kept[kept] = rows_to_add(table.take(kept), group, by_age + results.columns, context)
    ages = ages.take(kept)
    check_apart(ages, table.lines[kept], context)
    bands, group = (
        ages.distinct() if by_age else (ages.take(np.arange(1)), np.zeros(kept.sum(), int))
    )
    positive, tested = (np.bincount(group, value[kept]) for value in results[:2])
    summary = [
        *columns_named(table, by_age + results.columns, context),
        Message(
            "Groups: {n}. Positive: {positive:count} of {tested:count} tested.",
            n=len(tested),
            positive=positive.sum(),
            tested=tested.sum(),
        ),
    ]
    return SerosurveyTable(*bands, positive, tested, context.reading(summary))


def _results(
    table: Table, by_age: list[int], source: SerosurveySource, context: Context
) -> _Results:
    finder = ColumnFinder(table, context, taken=by_age)
    tested = finder.find(source.tested_column, "tested_column") if source.tested_column else None
    positive = finder.find(source.positive_column, "positive_column", _counts(_names_positive))
    if tested is None:
        tested = finder.find(None, "tested_column", _counts(_names_tested), _SIZE.equals)
    if positive is None and tested is not None:
        positive = finder.find(None, "positive_column", _names_share)
    is_share = positive is not None and _holds_shares(table, positive, source)
    negative = None
    if (positive is None or tested is None) and not is_share:
        negative = finder.find(None, "tested_column", _counts(_names_negative))
    columns = [column for column in (positive, negative, tested) if column is not None]
    if len(columns) < 2:
        return _personal_results(table, positive, tested, context)
    second = _people(table, columns[1], context)
    if is_share:
        name, cells = table.header[columns[0]], table.cells[:, columns[0]]
        shares = column_numbers(table, columns[0], False, context)
        first = np.round(as_fractions(shares, name, cells, source.unit, context) * second)
        context.note(Message('The positives are worked out from "{name}".', name=name))
    else:
        first = _people(table, columns[0], context)
    found = _Results(
        second - first if positive is None else first,
        first + second if tested is None else second,
        columns,
    )
    if (odd := (found.positive > found.tested) | (found.positive < 0)).any():
        raise context.error(
            f"{found.positive[odd][0]:g} of {found.tested[odd][0]:g} cannot be positive. Correct "
            f"it, or check {context.setting('positive_column')}.",
            table.lines[odd][0],
        )
    return found


def _counts(named: NameTest) -> NameTest:
    others = (_names_share, words.PERCENT.within, _LIMIT.within)
    return lambda name: named(name) and not any(test(name) for test in others)


def _names_positive(name: str) -> bool:
    return _POSITIVE.within(name) and not words.is_negated(name)


def _names_negative(name: str) -> bool:
    return _NEGATIVE.within(name) or (_POSITIVE.within(name) and words.is_negated(name))


def _names_tested(name: str) -> bool:
    return _TESTED.within(name) and not _names_negative(name)


def _names_share(name: str) -> bool:
    share = _SHARE.within(name) or (words.RATE.within(name) and _names_positive(name))
    return share and not _LIMIT.within(name)


def _holds_shares(table: Table, column: int, source: SerosurveySource) -> bool:
    """`unit` speaks of this column if the user chose it, or if no other is a share."""
    name = table.header[column]
    marked = words.PERCENT.within(name) or are_percentages(table.cells[:, column]).any()
    meant = source.positive_column or not any(map(_names_share, table.header))
    return _names_share(name) or bool(marked or (source.unit and meant))


def _people(table: Table, column: int, context: Context) -> np.ndarray:
    people = column_numbers(table, column, True, context)
    if (odd := (people < 0) | (people % 1 > 0) | are_percentages(table.cells[:, column])).any():
        raise context.error(
            f'"{table.cells[odd, column][0]}" in "{table.header[column]}" is not a number of '
            "people. Correct it.",
            table.lines[odd][0],
        )
    return people


def _personal_results(
    table: Table, given: int | None, tested: int | None, context: Context
) -> _Results:
    """A row for each person, or for each result with the number of people who had it."""
    named = [c for c, n in enumerate(table.header) if _RESULT.within(n) or _names_positive(n)]
    offered = [c for c in (named if given is None else [given]) if _holds_results(table.sample(c))]
    if len(offered) != 1:
        setting = "positive_column" if given is None else "tested_column"
        raise context.error(
            "it needs the numbers positive and tested, or a result for each person. "
            f"Set {context.setting(setting)} to one of: {listing(table.header)}."
        )
    codes, labels = pd.factorize(table.cells[:, offered[0]])
    values = [np.nan if context.is_declared_missing(label) else _result(label) for label in labels]
    if None in values:
        label = labels[values.index(None)]
        raise context.error(
            f'"{label[:60]}" is neither positive nor negative. Correct it or, to leave it out, '
            f"give it as {context.setting('missing')}.",
            table.lines[np.argmax(codes == values.index(None))],
        )
    people = np.ones(len(table)) if tested is None else _people(table, tested, context)
    columns = offered if tested is None else [*offered, tested]
    return _Results(np.array(values)[codes] * people, people, columns, one_person_each=True)


def _holds_results(cells: list[str]) -> bool:
    return sum(_result(cell) in (0, 1) for cell in cells) > len(cells) / 2


def _result(cell: str) -> float | None:
    negative = _NEGATIVE.equals(cell) or _NOT_REACTIVE.equals(cell)
    if cell == "-" or negative or (_NO.equals(cell) and not cell.startswith("-")):
        return 0
    if cell == "+" or _POSITIVE.equals(cell) or (_YES.equals(cell) and not cell.startswith("-")):
        return 1
    return np.nan if is_blank(cell) or _EQUIVOCAL.within(cell) else None
