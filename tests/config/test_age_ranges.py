from math import inf

import pytest

from vaxfit.config.age_ranges import parse_age_range

RANGES = {
    (0.75, 5): ["9-59 months", "9-59 M", "9 M-4 Y", "9m-<5y", "9 a 59 meses", "de 9 à 59 mois"],
    (0.75, 15): ["9 M-14 Y", "9 months to 14 years", "9 M - <15 Y"],
    (0, 0.5): ["0-5m", "<6 months", "under 6 mo"],
    (1, 5): [
        "1-4y",
        "1 a 4 anos",
        "1–4",
        "01-04",
        "age_1_4",
        "1 a 4 años",
        "A01-A04",
        "[1,5)",
        "1 to 4 years old",
    ],
    (0, 1): ["<1", "0", "Menor 1 ano", "moins de 1 an", "< 1 Y"],
    (0, 5): ["[0,5)", "[0,4]", "(0,5]", "≤4", "under 5", "4 and under"],
    (60, inf): [
        "60+",
        "60y-above",
        "≥60",
        "60 anos e mais",
        "60 and over",
        "60+ Y",
        "[60,Inf)",
        ">60 Y",
    ],
    (0, inf): ["all ages", "All", "00+"],
}


@pytest.mark.parametrize(
    ("text", "expected"), [(text, ages) for ages, texts in RANGES.items() for text in texts]
)
def test_a_range_counts_completed_months_and_years(text, expected):
    assert parse_age_range(text) == expected


@pytest.mark.parametrize("text", ["School-age", "", "14-9", "9 months-14", "2019-2020", "<0", "-5"])
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match="not a range of ages"):
        parse_age_range(text)
