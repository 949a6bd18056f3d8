"""`vaxfit read`: show how a data file is understood."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

from typer import Argument, Option

from vaxfit.errors import VaxfitError, suggestion

if TYPE_CHECKING:
    from vaxfit.config.sources import TableSource
    from vaxfit.ingest.records import Reading

Source = TypeVar("Source", bound="TableSource")
Record = TypeVar("Record")
_CASE_KINDS = ["incidence", "cumulative", "prevalence", "linelist"]
_OUTCOMES = ["cases", "deaths", "admissions"]
# Plain `doses` leaves the reader to tell a list from a series.
_CAMPAIGN_KINDS = {
    "doses": None,
    "new-doses": "doses",
    "cumulative-doses": "cumulative",
    "campaigns": "list",
    "campaign-ages": "list",
}
_AGE_KINDS = ["serosurvey", "by-age", "pyramid", "contacts"]
_KINDS = [
    *_CASE_KINDS,
    *_OUTCOMES,
    "coverage",
    *_CAMPAIGN_KINDS,
    "population",
    "births",
    *_AGE_KINDS,
]


def _option(metavar: str, text: str, *flags: str) -> Any:
    return Option(*flags, metavar=metavar, help=text, show_default=False)


def read(
    file: Annotated[Path, Argument(help="The data file.")],
    time: Annotated[str | None, _option("COL", "Column with the times.")] = None,
    count: Annotated[str | None, _option("COL", "Column with the values.")] = None,
    kind: Annotated[str | None, _option("WHAT", f"One of: {', '.join(_KINDS)}.")] = None,
    where: Annotated[list[str] | None, _option("COL=VALUE", "Keep only these rows.")] = None,
    sum_over: Annotated[list[str] | None, _option("COL", "Add rows over this column.")] = None,
    first: Annotated[str | None, _option("DATE", "Drop what lies before.", "--from")] = None,
    last: Annotated[str | None, _option("DATE", "Drop what lies after.", "--to")] = None,
    sheet: Annotated[str | None, _option("NAME", "Sheet of a workbook.")] = None,
    date_order: Annotated[str | None, _option("dmy|mdy", "Order of day and month.")] = None,
    dates_mark: Annotated[str | None, _option("start|end", "Which day a date is.")] = None,
    interval: Annotated[str | None, _option("DAYS", "Time that a row covers.")] = None,
    time_unit: Annotated[str | None, _option("UNIT", "day, week, month or year.")] = None,
    year: Annotated[str | None, _option("YYYY", "Year, if the file gives none.")] = None,
    weeks: Annotated[str | None, _option("iso|mmwr", "Week numbering.")] = None,
    absent: Annotated[str | None, _option("missing|zero", "A period with no row.")] = None,
    dash: Annotated[str | None, _option("missing|zero", "A cell with a dash.")] = None,
    missing: Annotated[list[str] | None, _option("TEXT", "A cell that means unknown.")] = None,
    decimal: Annotated[str | None, _option("point|comma", "Decimal mark.")] = None,
    round: Annotated[bool, Option("--round", help="Round counts that are not whole.")] = False,
    unit: Annotated[str | None, _option("NAME", "Unit of coverage, population or births.")] = None,
    end_column: Annotated[str | None, _option("COL", "Campaigns' last days.")] = None,
    target_column: Annotated[str | None, _option("COL", "Campaigns' targets.")] = None,
    coverage_column: Annotated[str | None, _option("COL", "Campaigns' coverage.")] = None,
    round_per: Annotated[str | None, _option("row|file|COL", "What makes one round.")] = None,
    outcome: Annotated[str | None, _option("WHAT", "cases, deaths or admissions.")] = None,
    age: Annotated[str | None, _option("COL", "Column with the ages.")] = None,
    positive_column: Annotated[str | None, _option("COL", "A serosurvey's positives.")] = None,
    tested_column: Annotated[str | None, _option("COL", "A serosurvey's number tested.")] = None,
) -> None:
    """Print a data file as vaxfit reads it, as CSV. Notes go to standard error."""
    keys = {name: value for name, value in locals().items() if value}
    keys |= {"file": str(file), "where": _conditions(where or [])}
    for name, key in (("first", "from"), ("last", "to")):
        if name in keys:
            keys[key] = keys.pop(name)
    text, reading = _read(file, _choice("kind", keys.pop("kind", None), _KINDS), keys)
    sys.stdout.write(text)
    for message in reading.summary:
        print(message, file=sys.stderr)
    for message in reading.notes:
        print(f"Note: {message}", file=sys.stderr)


def _conditions(where: list[str]) -> dict[str, str]:
    conditions = {}
    for condition in where:
        column, equals, value = (part.strip() for part in condition.partition("="))
        if not equals or column in conditions:
            raise VaxfitError(f'--where "{condition}": write COLUMN=VALUE, once for each column.')
        conditions[column] = value
    return conditions


def _read(path: Path, kind: str | None, keys: dict[str, Any]) -> tuple[str, "Reading"]:
    from vaxfit.config import sources
    from vaxfit.ingest import cases, demography, output, serosurveys, vaccination
    from vaxfit.ingest.ages.contacts import read_contacts
    from vaxfit.ingest.ages.counts import read_counts_by_age
    from vaxfit.ingest.ages.pyramids import read_pyramid
    from vaxfit.ingest.records import CampaignList
    from vaxfit.ingest.tables.table import load_table

    def read_as(section: type[Source], reader: Callable[..., Record], **more: Any) -> Record:
        source = _validated(section, keys)
        return reader(load_table(path, source, ""), source, "", **more)

    if kind is None or kind in [*_CASE_KINDS, *_OUTCOMES, "by-age"]:
        outcome = _choice("outcome", keys.pop("outcome", None), _OUTCOMES)
        if kind in _OUTCOMES and outcome not in (None, kind):
            raise VaxfitError(f"--kind {kind} and --outcome {outcome} disagree. Keep one.")
        keys["kind"] = kind if kind in _CASE_KINDS else None
        outcome = outcome or (kind if kind in _OUTCOMES else "cases")
        if (age := keys.pop("age", None)) or kind == "by-age":
            by_age = read_as(sources.CaseSource, read_counts_by_age, age=age, outcome=outcome)
            return output.age_counts_csv(by_age), by_age.total.reading
        counts = read_as(sources.CaseSource, cases.read_cases, outcome=outcome)
        return output.series_csv(counts), counts.reading
    if kind in _CAMPAIGN_KINDS:
        keys["kind"] = _CAMPAIGN_KINDS[kind]
        found = read_as(sources.CampaignSource, vaccination.read_campaigns)
        if isinstance(found, CampaignList):
            as_csv = output.campaign_ages_csv if kind == "campaign-ages" else output.campaigns_csv
            return as_csv(found), found.reading
        return output.series_csv(found), found.reading
    if kind == "serosurvey":
        survey = read_as(sources.SerosurveySource, serosurveys.read_serosurvey)
        return output.serosurvey_csv(survey), survey.reading
    if kind == "pyramid":
        pyramid = read_as(sources.AgeSource, read_pyramid)
        return output.pyramid_csv(pyramid), pyramid.reading
    if kind == "contacts":
        matrix = read_as(sources.AgeSource, read_contacts)
        return output.contacts_csv(matrix), matrix.reading
    if kind == "births":
        births = read_as(sources.SeriesSource, demography.read_births)
        return output.births_csv(births), births.reading
    reader = vaccination.read_coverage if kind == "coverage" else demography.read_population
    steps = read_as(sources.SeriesSource, reader)
    return output.steps_csv(steps), steps.reading


def _choice(flag: str, given: str | None, known: list[str]) -> str | None:
    if given is not None and given.lower() not in known:
        raise VaxfitError(f'--{flag}: "{given}" is not known. {suggestion(given, known)}')
    return given and given.lower()


def _validated(section: type[Source], keys: dict[str, Any]) -> Source:
    from pydantic import ValidationError

    known = {field.alias or name for name, field in section.model_fields.items()}
    for key in keys.keys() - known:
        raise VaxfitError(f"--{key.replace('_', '-')} does not apply to this --kind.")
    try:
        return section.model_validate(keys)
    except ValidationError as error:
        fault = error.errors()[0]
        flag = str(fault["loc"][0]).replace("_", "-")
        raise VaxfitError(f"--{flag}: {fault['msg'].removeprefix('Value error, ')}") from None
