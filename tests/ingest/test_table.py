import json

import pytest

from vaxfit.config.sources import CaseSource
from vaxfit.errors import VaxfitError
from vaxfit.ingest.cases import read_cases
from vaxfit.ingest.tables.table import Table
from vaxfit.ingest.words import is_total_label

TOWNS = "Cases in 2021\nweek,Town,cases\n1,Alta,4\n1,Baixa,0\n2,Alta,3\n2,Baixa,oops\n"
SOURCE = CaseSource(file="data.csv")


def stored(table):
    return Table.from_json(json.loads(json.dumps(table.to_json())))


def test_a_stored_region_reads_with_its_title_and_line_numbers(files):
    regions = files.table(TOWNS).split("town")
    series = read_cases(stored(regions["Alta"]), SOURCE, "")
    assert (series.count.tolist(), series.dated) == ([4, 3], True)
    with pytest.raises(VaxfitError, match=r"data\.csv, line 6"):
        read_cases(stored(regions["Baixa"]), SOURCE, "")


def test_a_region_keeps_the_date_order_that_the_whole_file_settles(files):
    table = files.table("date,town,cases\n01/02/2021,A,4\n02/02/2021,A,3\n25/02/2021,B,9\n")
    series = read_cases(stored(table.split("town")["A"]), SOURCE, "")
    assert (series.end - series.start).tolist() == [1, 1]


def test_a_digest_changes_only_with_what_is_read(files):
    def digest(content):
        return files.table(content).split("Town")["Alta"].digest()

    assert digest(TOWNS) == digest("\n" + TOWNS.replace("oops", "7"))
    assert digest(TOWNS) != digest(TOWNS.replace("Alta,3", "Alta,2"))
    assert digest(TOWNS) != digest(TOWNS.replace("2021", "2022"))


def test_columns_are_known_in_any_letter_case(files):
    table = files.table(TOWNS)
    assert table.has_column("TOWN")
    assert not table.has_column("city")


def test_totals_are_told_from_places():
    assert all(map(is_total_label, ["Total", "TOTAL GERAL", "Grand total:", "Todos"]))
    assert not any(map(is_total_label, ["Totalán", "Todos Santos", ""]))
