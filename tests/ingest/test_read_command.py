import inspect

import pytest
import typer
from typer.testing import CliRunner

from vaxfit.cli.read import read
from vaxfit.config.sources import CampaignSource, CaseSource, SeriesSource, SerosurveySource
from vaxfit.errors import VaxfitError


@pytest.fixture
def run(files):
    app = typer.Typer()
    app.command()(read)

    def invoke(content, options=""):
        arguments = [str(files.save(content)), *options.split()]
        return CliRunner().invoke(app, arguments, catch_exceptions=False)

    return invoke


def test_the_series_goes_to_standard_output_and_notes_to_standard_error(run):
    result = run("day,town,n\n1,A,4\n2,A,3\n3,B,1\n4,A,2\n", "--where town=A --from 2 --interval 1")
    assert result.stdout == "start,end,count\n2,3,3\n3,4,\n4,5,2\n"
    assert "--absent" in result.stderr


@pytest.mark.parametrize(
    ("kind", "content", "last_line"),
    [
        ("coverage", "year,coverage\n2020,85\n", "2020-01-01,2021-01-01,0.85"),
        ("doses", "day,doses\n1,5\n2,9\n3,4\n", "3,4,4"),
        ("cumulative-doses", "day,doses\n1,5\n2,9\n", "2,3,4"),
        ("campaigns", "date,coverage\n2020-05-04,0.4\n", "2020-05-04,,,,0.4"),
        ("population", "year,population\n2020,900\n", "2020-01-01,2021-01-01,900"),
        ("Deaths", "day,cases,deaths\n1,5,0\n2,9,1\n", "2,3,1"),
        ("cumulative --outcome deaths", "day,cases,deaths\n1,5,2\n2,9,3\n", "2,3,1"),
        ("serosurvey", "age,positive,tested\n60+,4,9\n", "60,inf,4,9"),
        ("by-age", "day,age,cases\n1,<5,2\n1,5+,4\n2,<5,1\n2,5+,3\n", "2,3,5,inf,3"),
        ("pyramid", "age,people\n<5,20\n5+,40\n", "5,inf,40"),
        ("contacts", ",<5,5+\n<5,2,3\n5+,1,4\n", '"[5,inf)",1,4'),
        ("campaign-ages", "date,ages,doses\n2020-05-04,6-59 M,9\n", "2020-05-04,,6-59 M,0.5,5"),
        ("births", "year,birth rate\n2020,12.5\n", "2020-01-01,2021-01-01,12.5"),
    ],
)
def test_each_kind_of_file_is_printed(run, kind, content, last_line):
    assert run(content, f"--kind {kind}").stdout.splitlines()[-1] == last_line


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "--date-order to dmy or mdy"),
        ("--date-order ymd", "--date-order: "),
        ("--kind cumulativ", 'Did you mean "cumulative"'),
        ("--interval 1e12", "--interval: "),
        ("--kind deaths --outcome cases", "Keep one"),
        ("--where town", "COLUMN=VALUE"),
        ("--unit percent", "--unit does not apply"),
    ],
)
def test_errors_name_the_flag(run, options, message):
    with pytest.raises(VaxfitError, match=message):
        run("date,cases\n01/02/2020,4\n01/03/2020,2\n", options)


@pytest.mark.parametrize("section", [CaseSource, SeriesSource, CampaignSource, SerosurveySource])
def test_every_key_is_an_option(section):
    assert set(section.model_fields) <= set(inspect.signature(read).parameters)
