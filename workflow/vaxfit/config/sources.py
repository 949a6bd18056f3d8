"""The keys that say how to read a data file."""

from typing import Annotated, Literal

from pydantic import Field

from vaxfit.config.fields import ONE_OR_MORE, Duration
from vaxfit.config.section import Section


class TableSource(Section):
    """Keys that every data file takes. Each is found from the file where that is unambiguous."""

    file: str
    """CSV, TSV, xlsx, Parquet or dBase file, compressed or not, relative to the config."""
    sheet: str | None = None
    """Sheet of a workbook, or file in a zip archive."""
    time: str | None = None
    """Column with the dates, weeks, months, years or day numbers."""
    where: dict[str, str] = Field(default_factory=dict)
    """Keep only rows with these values, as `{column: value}`."""
    first: str | None = Field(None, alias="from")
    """Drop what lies before this date."""
    last: str | None = Field(None, alias="to")
    """Drop what lies after this date."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Order of day and month, where the file does not settle it."""
    time_unit: Literal["day", "week", "month", "year"] | None = None
    """What plain numbers in the time column count, where its name does not say."""
    year: int | None = Field(None, ge=1500, le=2200)
    """Year of the first week, month or day, in a file that gives none."""
    weeks: Literal["iso", "mmwr"] | None = None
    """Week numbering: `iso` starts on Monday; `mmwr`, as in Brazil and the US, on Sunday."""
    decimal: Literal["point", "comma"] | None = None
    """Decimal mark, where the file does not settle whether 1.234 is over a thousand."""
    missing: Annotated[list[str], ONE_OR_MORE] = Field(default_factory=list)
    """Further values or times that mean "not known", such as `<5` or `-99`."""
    sum_over: Annotated[list[str], ONE_OR_MORE] = Field(default_factory=list)
    """Columns whose values are parts of one whole, so that their rows are added."""


class CountSource(TableSource):
    """Keys for a series of cases or doses."""

    count: str | None = None
    """Column with the counts."""
    dates_mark: Literal["start", "end"] | None = None
    """Whether a date is its interval's first or last day."""
    interval: Annotated[Duration, Field(le=36525)] | None = None
    """Time that each row covers, where the spacing of the dates does not show it."""
    absent: Literal["missing", "zero"] | None = None
    """What a period without a row means."""
    dash: Literal["missing", "zero"] | None = None
    """What a cell holding only a dash means."""
    round: bool = False
    """Round counts that are not whole, such as estimates. Otherwise they are refused as rates."""


class CaseSource(CountSource):
    """A file of case counts."""

    kind: Literal["incidence", "cumulative", "prevalence", "linelist"] | None = None
    """New cases, a running total, people ill on that date, or a row for each case."""


class SeriesSource(TableSource):
    """A file of routine coverage, population or births, by year or date."""

    count: str | None = None
    """Column with the values."""
    unit: (
        Literal["fraction", "percent", "people", "thousands", "millions", "per_1000", "per_person"]
        | None
    ) = None
    """Coverage is a `fraction` or `percent`; population and births are `people`, `thousands` or
    `millions`; a yearly birth rate is `per_1000` or `per_person`."""


class AgeSource(TableSource):
    """A population pyramid or a contact matrix."""

    age: str | None = None
    """Column with the ages. In a list of pairs of ages, the participant's."""
    count: str | None = None
    """Column with the people, or with the contacts in a list of pairs."""


class SerosurveySource(TableSource):
    """A file of one serosurvey: a row for each age, or for each person."""

    age: str | None = None
    """Column with the ages: exact ones, or bands such as `5-9`."""
    positive_column: str | None = None
    """Column with the number positive, the share positive, or each person's result."""
    tested_column: str | None = None
    """Column with the number tested."""
    unit: Literal["fraction", "percent"] | None = None
    """Unit of a share positive."""


class CampaignSource(CountSource):
    """A list of campaigns, or a daily or weekly series of first doses."""

    kind: Literal["list", "doses", "cumulative"] | None = None
    """A row for each campaign, doses in each period, or a running total of doses."""
    count: str | None = None
    """Column with the doses."""
    end_column: str | None = None
    """Column of a list with each campaign's last day. `time` names the one with the first."""
    target_column: str | None = None
    """Column of a list with the size of the target group."""
    coverage_column: str | None = None
    """Column of a list with the coverage. Where it has a value, that overrides the doses."""
    unit: Literal["fraction", "percent"] | None = None
    """Unit of a list's coverage."""
    round_per: str | None = None
    """What makes one round of a list: each `row`, the whole `file`, or each value of a column. By
    default, the places or phases of one campaign."""
