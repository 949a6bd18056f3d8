"""Misreadings that the values give away, whatever the headers say."""

import random

import numpy as np
import pytest

from vaxfit.errors import VaxfitError


def by_group(header, groups):
    rows = [f"{day},{label},{n}\n" for label, row in groups.items() for day, n in enumerate(row)]
    return f"day,{header},cases\n" + "".join(rows)


@pytest.mark.parametrize("seed", range(15))
def test_a_total_or_subtotal_under_any_name_is_not_added_in(files, seed):
    rng = np.random.default_rng(seed)
    parts = rng.poisson(20, (6, 5))
    groups = [(f"p{i}", row) for i, row in enumerate(parts)]
    if seed % 3:
        groups.insert(3 if seed % 2 else 0, ("q", parts[:3].sum(axis=0)))
    if seed % 3 < 2:
        groups.insert(0 if seed % 2 else len(groups), ("z", parts.sum(axis=0)))
    content = by_group("kreis", dict(groups))
    for column in ("kreis", "day"):
        assert files.counts(content, sum_over=column) == parts.sum(axis=0).tolist()


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ({"00+": [9, 4], "00-14": [5, 1], "15+": [2, 2], "unknown": [1, 0]}, [9, 4]),
        ({"0-14": [5, 2], "0-4": [3, 1], "5-14": [2, 1], "15+": [1, 0]}, [6, 2]),
        ({"North": [5, 2], ".. Alta": [5, 2], "South": [2, 1], ".. Baixa": [2, 1]}, [7, 3]),
        ({"a": [3, 2], "b": [3, 2]}, [6, 4]),
    ],
)
def test_groups_within_others_are_counted_once(files, groups, expected):
    assert files.counts(by_group("group", groups), sum_over="group") == expected


def test_ages_that_partly_overlap_cannot_be_added(files):
    with pytest.raises(VaxfitError, match="overlap"):
        files.cases(by_group("age", {"0-9": [5, 2], "5-14": [3, 1]}), sum_over="age")


def test_adding_is_not_offered_for_different_outcomes(files):
    with pytest.raises(VaxfitError, match=r"choosing from: cases, deaths\.$"):
        files.cases(by_group("indicator", {"cases": [5, 2], "deaths": [1, 0]}))


@pytest.mark.parametrize(
    ("values", "note"),
    [([7, 7, 7], "7 in every period"), ([3, 8], "never fall")],
)
def test_counts_that_are_constant_or_never_fall_get_a_note(files, values, note):
    assert note in files.notes("day,x\n" + "".join(f"{d},{n}\n" for d, n in enumerate(values)))


def test_a_total_that_never_falls_is_a_running_total(files):
    doses = "date,total_doses\n2021-06-01,400\n2021-06-12,650\n2021-06-30,900\n"
    assert files.campaigns(doses).count.tolist() == [400, 250, 250]
    assert files.campaigns(doses, kind="doses").count.sum() == 1950
    assert files.counts("day,total cases\n1,4\n2,9\n3,5\n") == [4, 9, 5]
    assert files.counts("day,men,women,total cases\n1,1,3,4\n2,4,5,9\n") == [4, 9]


def test_this_weeks_count_is_told_from_last_years_total(files):
    content = "year,week,This week,Total cases 2019\n2020,1,6,310\n2020,2,2,310\n"
    assert files.counts(content) == [6, 2]
    with pytest.raises(VaxfitError, match="one of: Measles, Total cases 2019"):
        files.cases(content.replace("This week", "Measles"))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("opening", [1, 7])
def test_a_total_that_restarts_each_year_gives_back_its_counts(files, seed, opening):
    rng = random.Random(seed)
    counts, rows, total = [rng.randrange(5, 40) for _ in range(36)], [], 0
    for month, count in enumerate(counts):
        total = count + (0 if month % 12 + 1 == opening else total)
        rows.append(f"{2020 + month // 12}-{month % 12 + 1:02},{total}\n")
    assert files.counts("month,cumulative cases\n" + "".join(rows)) == counts
    if opening == 1:
        assert "running total" in files.notes("month,cases\n" + "".join(rows))


def test_new_year_restarts_a_total_only_on_evidence(files):
    rows = "\n2020-11,15\n2020-12,20\n2021-01,19\n2021-02,30\n"
    assert sum(files.counts("month,cumulative" + rows)) == 30
    assert files.counts("month,cases YTD" + rows) == [15, 5, 19, 11]


def test_a_population_in_thousands_is_found_or_asked_about(files):
    content = "Time,MidPeriod,PopMale,PopTotal\n2020,2020.5,2600.101,5200.417\n"
    with pytest.raises(VaxfitError, match=r"three decimals.*city\.unit to thousands"):
        files.population(content)
    assert files.population(content, unit="thousands").value == pytest.approx([5_200_417])
    for stated in (
        "Population (thousands)\nyear,value\n2020,5200\n",
        "year,unit,value\n2020,Thousands,5200\n",
    ):
        assert files.population(stated).value.tolist() == [5_200_000]
    estimate = files.population("year,population\n2020,5200.5\n")
    assert estimate.value.tolist() == [5200.5]
    assert "thousands" in str(estimate.reading.notes[0])


@pytest.mark.parametrize(
    ("place", "parts", "rows"),
    [("National", (400, 500), 2), ("Norland", (412, 503), 2), ("Port", (400, 500), 3)],
)
def test_a_campaigns_total_is_not_one_of_its_districts(files, place, parts, rows):
    listed = zip((place, "Hill", "Lake"), (sum(parts), *parts), strict=True)
    content = "district,start,doses\n" + "".join(f"{p},2021-05-03,{n}\n" for p, n in listed)
    campaigns = files.campaigns(content)
    assert [row.round for row in campaigns.rows] == [1] * rows
    assert "line 2" in str(campaigns.reading.notes[0])


def test_occasional_doses_that_never_fall_get_a_note(files):
    content = "date,doses\n2021-01-04,400\n2021-03-17,650\n2021-09-08,900\n"
    assert "city.kind to cumulative" in str(files.campaigns(content).reading.notes[0])
    assert files.campaigns(content, kind="cumulative").count.sum() == 900


@pytest.mark.parametrize(
    "rows", ["id,onset,kg\n4,{},70\n9,{},54\n2,{},61", "case,onset\n7,{}\n8,{}\n9,{}"]
)
def test_a_numbered_list_with_a_figure_is_pointed_to_linelist(files, rows):
    content = rows.format("20210503", "20210504", "20210505")
    assert "city.kind to linelist" in files.notes(content)
    assert files.counts(content, kind="linelist") == [1, 1, 1]
