"""What vaxfit takes from Snakemake's private parts. A failure here calls for a change there."""

import sys

import pytest

from projects import call

SNAKEFILE = """
import threading
from vaxfit.run.invocation import Invocation, hide_scheduling, lift_default_rate_limit

now = Invocation.of(workflow)
with open("seen.txt", "a") as seen:
    print(now.is_main, now.is_dry_run, *(file.name for file in now.config_files), file=seen)
if config["hide"]:
    hide_scheduling()

onstart:
    if config.get("lift"):
        lift_default_rate_limit(workflow)

class Watched(threading.Timer):
    def start(self):
        open("timer.txt", "w").close()
        super().start()

if now.is_main:
    threading.Timer = Watched

rule one:
    output: "made.txt"
    run: open(output[0], "w").close()
"""


@pytest.fixture
def snakemake(tmp_path):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)

    def run(*options, hide=False):
        (tmp_path / "mine.yaml").write_text(f"hide: {hide}")
        command = (sys.executable, "-m", "snakemake", "-F", "--configfile", "mine.yaml", "-c1")
        return call(tmp_path, *command, *options)

    return run


def test_a_dry_run_and_a_job_that_reads_the_snakefile_again_are_told_apart(snakemake, tmp_path):
    snakemake("-n")
    snakemake()
    seen = (tmp_path / "seen.txt").read_text().splitlines()
    assert seen == ["True True mine.yaml", "True False mine.yaml", "False False mine.yaml"]


def test_two_lines_of_scheduling_are_hidden_and_nothing_else(snakemake):
    quiet = ("--quiet", "rules", "host", "reason", "progress")
    full, hidden = (snakemake(*quiet, hide=hide).splitlines() for hide in (False, True))
    assert len(set(full)) - len(set(hidden)) == 2
    assert not any("execute" in line.lower() for line in hidden)


@pytest.mark.parametrize(
    ("options", "timers"),
    [
        ((), True),
        (("-C", "lift=1"), False),
        (("-C", "lift=1", "--max-jobs-per-timespan=5/1s"), True),
    ],
)
def test_the_rate_limit_and_its_timers_go_unless_the_user_set_one(
    snakemake, tmp_path, options, timers
):
    snakemake(*options)
    assert (tmp_path / "timer.txt").exists() == timers
