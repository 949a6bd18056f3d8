"""Whether a file of doses is a list of campaigns or a series."""

from dataclasses import replace

import numpy as np

from vaxfit.config.sources import CampaignSource
from vaxfit.errors import VaxfitError
from vaxfit.ingest import words
from vaxfit.ingest.campaigns.doses import read_doses
from vaxfit.ingest.context import Context
from vaxfit.ingest.series.entries import read_entries
from vaxfit.ingest.series.layout import find_layout
from vaxfit.ingest.tables.table import Table


def is_campaign_list(table: Table, source: CampaignSource, context: Context) -> bool:
    """Doses come in a steady run of days, weeks or months, and campaigns now and then."""
    if source.end_column or source.target_column or source.coverage_column or source.round_per:
        return True
    if any(map(words.CUMULATIVE.within, table.header)):
        return False
    if _holds_running_total(table, source, context):
        return False
    trial = replace(context, notes=[], used=set())
    described = any(map(words.TARGET.within, table.header)) or any(
        map(words.COVERAGE.within, table.header)
    )
    try:
        layout = find_layout(table, trial)
        if layout.labels:
            return False
        times = read_entries(table, layout, [] if layout.end is None else [layout.end], trial).times
    except VaxfitError:
        # Partial dates occur only in lists; any other fault is met again by either reader.
        return described or any(map(words.END.within, table.header))
    if layout.end is not None and times.end is not None:
        return described or len(table) == 1 or np.isin(times.end, times.start).mean() < 0.5
    if described and not any(map(words.DOSES.within, table.header)):
        return True
    gaps = np.diff(np.unique(times.start))
    if len(gaps) < 2:
        return described or not len(gaps) or gaps[0] > 7
    usual = np.median(gaps)
    steady = usual <= 31 and np.mean(np.abs(gaps - usual) <= 3) >= 0.75
    return bool(usual > 7 and (described or not steady))


def _holds_running_total(table: Table, source: CampaignSource, context: Context) -> bool:
    """Totals come at uneven dates too, but with no end or target."""
    terms = (words.END, words.TARGET, words.SUBDIVISION)
    if any(term.within(name) for term in terms for name in table.header):
        return False
    try:
        series = read_doses(table, source, replace(context, notes=[], used=set()))
    except VaxfitError:
        return False
    # Only a running total has a first value without a start. Campaigns may grow, but years apart.
    return bool(
        np.isnan(series.start[0]) and len(series.end) > 1 and np.median(np.diff(series.end)) <= 31
    )
