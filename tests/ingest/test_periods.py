"""Periods as publishers write them."""

import pytest

from vaxfit.errors import VaxfitError
from vaxfit.ingest.times.calendars import day_of

WEEKS = ["2024-12-23,2024-12-30", "2024-12-30,2025-01-06"]


def spans(files, header, *times):
    rows = "".join(f'"{time}",{9 - n}\n' for n, time in enumerate(times))
    return [row[:-2] for row in files.rows(f"{header},cases\n{rows}")]


@pytest.mark.parametrize(
    "times",
    [
        ("2024-12-23/2024-12-29", "2024-12-30/2025-01-05"),
        ("2024-12-23/2024-12-30", "2024-12-30/2025-01-06"),
        ("2024-12-23 to 2024-12-29", "2024-12-30 to 2025-01-05"),
        ("23/12/2024 a 29/12/2024", "30/12/2024-05/01/2025"),
        ("12/23/24 - 12/29/24", "12/30/24 - 1/5/25"),
        ("23–29 Dec 2024", "30 Dec – 5 Jan 2025"),
        ("Dec 23-29, 2024", "Dec 30, 2024 - Jan 5, 2025"),
        ("du 23 au 29 décembre 2024", "du 30 déc. 2024 au 5 janv. 2025"),
        ("Week 52 2024-12-23 - 2024-12-29", "Week 1 2024-12-30 - 2025-01-05"),
        ("W52 (23 Dec - 29 Dec 2024)", "W1 (30 Dec - 5 Jan 2025)"),
        ("2024W52", "2025W1"),
        ("W52 2024", "W1 2025"),
        ("2024-W52-1", "2025W011"),
        ("lundi 23 décembre 2024", "lundi 30 décembre 2024"),
    ],
)
def test_a_week_may_be_written_in_many_ways(files, times):
    assert spans(files, "periodname", *times) == WEEKS


@pytest.mark.parametrize(
    ("times", "first"),
    [
        (("2025SunW1", "2025SunW2"), "2024-12-29,2025-01-05"),
        (("2025WedW1", "2025WedW2"), "2025-01-01,2025-01-08"),
        (("2025BiW2", "2025BiW3"), "2025-01-13,2025-01-27"),
        (("202502", "202503"), "2025-02-01,2025-03-01"),
        (("202502B", "202503B"), "2025-03-01,2025-05-01"),
        (("2024S2", "2025S1"), "2024-07-01,2025-01-01"),
        (("2024AprilS2", "2025AprilS1"), "2024-10-01,2025-04-01"),
        (("January - March 2025", "April - June 2025"), "2025-01-01,2025-04-01"),
    ],
)
def test_the_other_periods_of_dhis2(files, times, first):
    assert spans(files, "periodid", *times)[0] == first


def test_the_several_period_columns_of_dhis2_are_one(files):
    content = "periodid,periodname,periodcode,Measles\n"
    content += "2024W52,W52 2024,2024W52,9\n2025W1,W1 2025,2025W1,8\n"
    assert [row[:-2] for row in files.rows(content)] == WEEKS


def test_french_weeks_start_on_monday_and_french_months_are_read(files):
    assert files.rows("Année;Semaine;Cas\n2024;52;9\n2025;1;8\n")[0][:-2] == WEEKS[0]
    months = spans(files, "Mois", "juin 2024", "juil. 2024", "Août 2024")
    assert [month[:7] for month in months] == ["2024-06", "2024-07", "2024-08"]


@pytest.mark.parametrize(
    "form",
    ["{}.00", "{},0", "X{}", "YR{}", "{0} [YR{0}]", "{}*", "{} (p)", "{}¹", "Year {}", "cases_{}"],
)
def test_a_year_header_may_be_decorated(files, form):
    header = ";".join(form.format(year) for year in (2022, 2021, 2020))
    assert files.rows(f"place;{header}\nAlta;4;9;6\n")[0] == "2020-01-01,2021-01-01,6"


@pytest.mark.parametrize(
    "content",
    [
        "time,cases\n2019,30\n2020,12\n2020-Q1,12\n2020-01,5\n2020-02,4\n2020-03,3\n",
        "periodid,cases\n202001,5\n202002,4\n202003,3\n2020,12\n",
        "year,month,cases\n2020,,12\n2020,1,5\n2020,2,4\n2020,3,3\n",
        "year,month,cases\n2020,Jan,5\n2020,Feb,4\n2020,Mar,3\n2020,Annual,12\n",
    ],
)
def test_longer_periods_among_months_are_totals(files, content):
    assert files.counts(content) == [5, 4, 3]
    assert "Totals are left out" in files.notes(content)


@pytest.mark.parametrize(
    "content",
    [
        "school year,coverage\n1999-00,90\n2000-01,80\n",
        "year,coverage\n1999/2000,90\n2000/2001,80\n",
        "year,coverage\nSY 1999–00,90\nSY 2000–01,80\n",
        "state,1999-2000,2000-2001\nAlta,90,80\n",
    ],
)
def test_coverage_by_school_year_starts_in_july(files, content):
    coverage = files.coverage(content)
    assert coverage.start.tolist() == [day_of(1999, 7), day_of(2000, 7)]
    assert coverage.value.tolist() == [0.9, 0.8]


def test_births_in_five_years_are_spread_over_them(files):
    births = files.births("period,births\n2000-2005,18270\n2005-2010,36520\n")
    assert births.value == pytest.approx([10, 20])


def test_a_code_for_an_unknown_date_is_left_out_once_declared(files):
    content = "id,onset\n1,2021-05-03\n2,9999-99-99\n3,1900-01-01\n4,2021-05-04\n"
    with pytest.raises(VaxfitError, match=r'city\.missing to "9999-99-99"'):
        files.cases(content)
    codes = ["9999-99-99", "1900-01-01"]
    assert files.counts(content, missing=codes) == [1, 1]
    assert "2 in all, at line 3, 4" in files.notes(content, missing=codes)


def test_a_code_for_an_unknown_count_may_still_be_a_day(files):
    assert files.counts("day,cases\n98,4\n99,3\n100,99\n101,2\n", missing="99") == [4, 3, None, 2]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"interval": 7, "weeks": "iso"}, ["2025-01-27,2025-02-03,2", "2025-02-03,2025-02-10,1"]),
        ({"interval": 7, "weeks": "mmwr"}, ["2025-01-26,2025-02-02,1", "2025-02-02,2025-02-09,2"]),
        ({"interval": "1 month"}, ["2025-01-01,2025-02-01,1", "2025-02-01,2025-03-01,2"]),
    ],
)
def test_a_line_list_is_grouped_by_the_calendar(files, keys, expected):
    content = "id,onset\n7,2025-01-30 08:00\n8,2025-02-02 09:30\n9,2025-02-03 23:59\n"
    assert files.rows(content, **keys) == expected


def test_a_window_shortens_the_weeks_of_a_line_list_that_it_cuts(files):
    content = "id,onset,age\n" + "".join(f"{d},2021-02-{d:02},{d % 2}\n" for d in range(1, 22))
    keys = {"interval": 7, "weeks": "iso", "from": "2021-02-03", "to": "2021-02-17"}
    found = files.by_age(content, **keys)
    # One case a day, so each count is its interval's length.
    assert (found.total.end - found.total.start).tolist() == found.total.count.tolist() == [5, 7, 3]
    assert found.counts.tolist() == [[2, 3], [4, 3], [1, 2]]
