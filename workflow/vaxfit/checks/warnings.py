"""Every warning about one fit, for the workflow and `vaxfit.fit` alike.

To add one, list its function here and give its code a heading in report/words.py.
"""

from vaxfit.checks import cautions
from vaxfit.checks.ages import mixing_cautions, record_cautions
from vaxfit.checks.backtest import forecast_cautions
from vaxfit.checks.examination import Examination
from vaxfit.checks.particles import filter_cautions
from vaxfit.checks.tail import tail_cautions
from vaxfit.messages import Caution


def fit_warnings(examined: Examination) -> list[Caution]:
    problem, cases = examined.problem, examined.fit.streams.get("cases")
    return [
        *cautions.sampling_cautions(problem, examined.posterior, examined.sampler.ess),
        *cautions.mode_cautions(problem, examined.modes),
        *cautions.conflict_cautions(problem, examined.scores),
        *cautions.reading_cautions(problem),
        *tail_cautions(problem, examined.scores, cases.outliers if cases else None),
        *examined.fit.cautions,
        *filter_cautions(examined.filter),
        *([] if examined.beside_stochastic else cautions.smoothness_cautions(problem)),
        *forecast_cautions(examined.backtest),
        *cautions.attack_cautions(problem, examined.draws),
        *cautions.quantity_cautions(problem, examined.draws, examined.information),
        *mixing_cautions(problem),
        *record_cautions(problem, examined.draws),
        *cautions.campaign_cautions(problem, examined.scores),
    ]
