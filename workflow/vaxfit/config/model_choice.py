"""The keys that choose a model to fit, and what it may override of its data set."""

from typing import ClassVar

from pydantic import Field

from vaxfit.config.ages import Contacts
from vaxfit.config.fields import Belief, Duration, When
from vaxfit.config.folders import FolderName
from vaxfit.config.section import Section

DISCRETE, STOCHASTIC = "-discrete", "-stochastic"


class Change(Section):
    """A change in transmission, which holds until its `end` or, without one, the next change."""

    start: When
    """Its first day."""
    end: When | None = None
    """Its last day."""
    multiplier: Belief = Field({"range95": ["0.2", "2"]})
    """Transmission relative to that before any change: a value or a prior."""


class ModelChoice(Section):
    """A model to fit. A bare name stands for `model`."""

    model: str
    """A built-in model, one under `models`, or a YAML file. `-discrete` may follow, and then
    `-stochastic`."""
    name: FolderName | None = None
    """Its name in the results, so that one model can be fitted in two ways."""
    parameters: dict[str, Belief] = Field(default_factory=dict)
    """Parameters that override the data set's."""
    changes: list[Change] | None = None
    """Changes in transmission that replace the data set's."""
    step: Duration | None = None
    """The step of a discrete model, overriding the data set's."""
    contacts: Contacts | None = None
    """Contacts that replace those of `ages`, to see how much R0 depends on them."""
    deterministic: bool = False
    """Set by vaxfit for a model of your own whose name itself ends in `-stochastic`."""
    optional: ClassVar[bool] = False

    @property
    def stochastic(self) -> bool:
        return self.model.endswith(STOCHASTIC) and not self.deterministic

    @property
    def discrete(self) -> bool:
        return self.model.endswith(DISCRETE + STOCHASTIC if self.stochastic else DISCRETE)

    @property
    def label(self) -> str:
        file_name = self.model.replace("\\", "/").rpartition("/")[2]
        return self.name or file_name.replace(".yaml", "").replace(".yml", "")


class OptionalChoice(ModelChoice):
    """A model that vaxfit adds unasked, so that the run must succeed without it."""

    optional: ClassVar[bool] = True
