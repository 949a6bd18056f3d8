"""Which column of a campaign list holds what."""

from typing import NamedTuple

from vaxfit.config.sources import CampaignSource
from vaxfit.ingest import words
from vaxfit.ingest.context import Context, listing
from vaxfit.ingest.series.selection import ColumnFinder
from vaxfit.ingest.tables.table import Table

_SURVEY = words.Term("survey|inquerito|encuesta")
_SHARE = words.Term("susceptible share")


class CampaignColumns(NamedTuple):
    start: int
    end: int | None
    year: int | None
    doses: int | None
    target: int | None
    coverage: int | None
    share: int | None


def find_campaign_columns(
    table: Table, source: CampaignSource, context: Context
) -> CampaignColumns:
    find = ColumnFinder(table, context).find
    end = find(source.end_column, "end_column", words.END.within)
    start = find(source.time, "time", words.START.within, words.DATE.within, words.names_time)
    year = find(None, "time", words.YEAR.equals)
    share = find(None, "count", _SHARE.equals)
    coverage = find(
        source.coverage_column,
        "coverage_column",
        lambda name: words.COVERAGE.within(name) and not _SURVEY.within(name),
        words.COVERAGE.within,
    )
    target = find(source.target_column, "target_column", words.TARGET.equals, _names_target)
    doses = find(source.count, "count", words.DOSES.equals, words.names_doses)
    if start is None or (doses is None and coverage is None):
        setting, lack = ("time", "dates") if start is None else ("count", "doses or coverage")
        raise context.error(
            f"no column gives the campaigns' {lack}. Set {context.setting(setting)} to one of: "
            f"{listing(table.header)}."
        )
    return CampaignColumns(start, end, year, doses, target, coverage, share)


def _names_target(name: str) -> bool:
    return words.TARGET.within(name) and not (words.AGE.within(name) or words.RATE.within(name))
