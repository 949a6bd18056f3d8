"""All that vaxfit needs of Snakemake and that has no public interface.

tests/run/test_invocation.py fails when a release of Snakemake changes any of it.
"""

import contextlib
import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

_SCHEDULING = ("Select jobs to execute", "Execute ")


@dataclass(frozen=True)
class Invocation:
    """`is_main` is false where a cluster job reads the Snakefile again.

    The `onstart` handler would tell both, but only after Snakemake has decided what is stale.
    """

    is_main: bool
    is_dry_run: bool
    config_files: list[Path]

    @classmethod
    def of(cls, workflow: Any) -> Self:
        files = [Path(file) for file in workflow.configfiles]
        return cls(workflow.is_main_process, workflow.output_settings.dryrun, files)


def hide_scheduling() -> None:
    """Short of hiding errors too, --quiet leaves two such lines between every two of ours."""
    logging.getLogger("snakemake.logging").addFilter(
        lambda record: not str(record.msg).startswith(_SCHEDULING)
    )


def lift_default_rate_limit(workflow: Any) -> None:
    """No run comes near Snakemake's 100 jobs a second, and no option turns that limit off.

    Under a limit, each finished job leaves a timer that looks over all waiting jobs every second.
    A few hundred regions later that fills a core, and every run ends by waiting for a timer.
    """
    with contextlib.suppress(AttributeError):  # Only slower, if Snakemake has moved it.
        limit = workflow.scheduling_settings.max_jobs_per_timespan
        if (limit.max_jobs, limit.timespan) == (100, 1):
            workflow.scheduler.job_rate_limiter = None
