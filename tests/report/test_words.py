import pytest

from vaxfit.messages import Message
from vaxfit.records.summaries import Estimate, Interval
from vaxfit.report.words import Words


def conflict(name, unit, value):
    return Message("{name} is {value}", name=name, unit=unit, value=value)


@pytest.mark.parametrize(
    ("message", "said"),
    [(conflict("campaign_1_susceptible_share", "fraction", 0.5), "a target group” is 50%"),
     (conflict("seasonal_peak", "days", 45.0), "most transmission” is 15\u00a0Feb"),
     (conflict("m", "per day", 0.02 / 365.25), "death rate” is 0.0200 a year"),
     (conflict("my_own", "ratio", 2.0), "my_own is 2.00")],
)  # fmt: skip
def test_a_warning_on_the_first_screen_has_plain_names_and_units(message, said):
    assert Words().plainly(message, dated=True).endswith(said)


def test_a_peak_that_could_be_any_day_is_said_to_be():
    assert (
        Words().range(Interval(50, -120, 230), Words().unit("seasonal_peak", "days", True))
        == "any day"
    )


@pytest.mark.parametrize(("rests_on", "badge"), [(None, "fixed"), ("R0", "prior")])
def test_a_fixed_value_is_not_said_to_come_from_the_priors(rests_on, badge):
    ends = {"median": 2, "lower": 2, "upper": 2, "quantity": "R0", "unit": "ratio"}
    assert Words().badge(Estimate(**ends, informed_by="prior", rests_on=rests_on)) == badge


@pytest.mark.parametrize(
    ("lower", "upper", "said"),
    [
        ("3 days", "5 days", "3 to 5 days"),
        ("now", "after the horizon", "now to after the horizon"),
        ("after the horizon", "after the horizon", "after the horizon"),
    ],
)
def test_a_range_says_once_what_its_ends_share(lower, upper, said):
    assert Words().between(lower, upper) == said


@pytest.mark.parametrize(("value", "said"), [(1200.0, "1.200"), (2.5, "2,5"), (10.0, "10")])
def test_a_stated_number_loses_only_the_zeros_after_its_point(value, said):
    assert Words("pt-BR").short(value) == said
