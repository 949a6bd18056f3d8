"""Everything that a data set's files hold, read once and stored as JSON."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, fields, is_dataclass
from functools import partial
from typing import Any

import numpy as np

from vaxfit.config.ages import Ages
from vaxfit.config.schema import CampaignFile, Dataset, ModelChoice
from vaxfit.config.sources import SeriesSource, TableSource
from vaxfit.errors import VaxfitError
from vaxfit.files import jsonable
from vaxfit.ingest import records
from vaxfit.ingest.plausibility import check_population
from vaxfit.ingest.records import (
    AgeCounts,
    BirthSeries,
    CampaignList,
    ContactMatrix,
    CountSeries,
    Reading,
    StepSeries,
)
from vaxfit.messages import DAYS_IN_YEAR, Message

_SERIES = ("cases", "deaths", "admissions", "population", "routine", "births")


@dataclass(frozen=True)
class Data:
    """`campaigns` is keyed by the file's position in the config's list.

    `routine` is the first dose. `others` holds the later ones, the serosurveys, the cases by age,
    the contacts and the pyramid, by their keys in `sources`. Without a file of cases, `cases` is
    the day before the last serosurvey, with no count.
    """

    cases: CountSeries
    deaths: CountSeries | None
    admissions: CountSeries | None
    population: StepSeries | None
    routine: StepSeries | None
    births: BirthSeries | None
    campaigns: dict[str, CampaignList | CountSeries]
    others: dict[str, Any] = field(default_factory=dict)

    def parts(self) -> list[Any]:
        """What was read, once for each file."""
        series = [getattr(self, key) for key in _SERIES]
        parts = [*series, *self.campaigns.values(), *self.others.values()]
        return [part for part in parts if hasattr(part, "reading") and part.reading.summary]

    def contacts_for(self, dataset: Dataset, choice: ModelChoice) -> ContactMatrix | None:
        """None where people mix evenly."""
        own = f"models[{dataset.models.index(choice) + 1}].contacts"
        return self.others.get(own if choice.contacts else "ages.contacts")

    def to_json(self) -> dict[str, Any]:
        stored = {key: _to_json(getattr(self, key)) for key in _SERIES}
        for key in ("campaigns", "others"):
            stored[key] = {name: _to_json(part) for name, part in getattr(self, key).items()}
        return stored

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Data":
        parts = {key: _from_json(stored[key]) for key in _SERIES}
        for key in ("campaigns", "others"):
            parts[key] = {name: _from_json(part) for name, part in stored.get(key, {}).items()}
        return cls(**parts)


def sources(dataset: Dataset) -> dict[str, TableSource]:
    """The data set's files, by their key in the config."""
    named = {key: getattr(dataset, key) for key in _SERIES}
    lists: dict[str, Any] = {"campaigns": dataset.campaigns, "serosurveys": dataset.serosurveys}
    for key, entries in (lists | {"routine": dataset.doses}).items():
        named |= {f"{key}[{number}]": entry for number, entry in enumerate(entries, 1)}
    if dataset.ages:
        named |= _age_sources(dataset.ages)
    named |= {f"models[{n}].contacts": x.contacts for n, x in enumerate(dataset.models, 1)}
    return {key: source for key, source in named.items() if isinstance(source, TableSource)}


def _age_sources(ages: Ages) -> dict[str, Any]:
    named = {"ages.contacts": ages.contacts, "ages.pyramid": ages.pyramid}
    return {key: source for key, source in named.items() if isinstance(source, TableSource)}


def read_age_files(ages: Ages, read: Callable[..., Any], year: float | None) -> dict[str, Any]:
    """The contacts and the pyramid, by their keys. A country's pyramid is that of this year."""
    from vaxfit.ingest.ages import countries
    from vaxfit.ingest.ages.contacts import read_contacts
    from vaxfit.ingest.ages.pyramids import read_pyramid

    readers = {"ages.contacts": read_contacts, "ages.pyramid": read_pyramid}
    found = {key: read(key, readers[key], source) for key, source in _age_sources(ages).items()}
    if ages.country and ages.contacts is None:
        found["ages.contacts"] = countries.contacts_of(ages.country)
    if ages.country and ages.pyramid is None:
        found["ages.pyramid"] = countries.pyramid_of(ages.country, year)
    return found


def _without_counts(dataset: Dataset, file: str) -> CountSeries:
    last = max((survey.date for survey in dataset.serosurveys), key=lambda date: date.day)
    end = np.array([last.day])
    return CountSeries(end - 1, end, np.full(1, np.nan), "incidence", last.dated, Reading(file))


def read_data(name: str, dataset: Dataset, table_of: Callable[[str], Any]) -> Data:
    """`table_of` gives the table for a key of `sources`."""
    from vaxfit.ingest.ages.contacts import read_contacts
    from vaxfit.ingest.ages.counts import read_counts_by_age
    from vaxfit.ingest.cases import read_cases
    from vaxfit.ingest.demography import read_births, read_population
    from vaxfit.ingest.serosurveys import read_serosurvey
    from vaxfit.ingest.vaccination import read_campaigns, read_coverage

    def read(key: str, reader: Callable[..., Any], source: Any) -> Any:
        if not isinstance(source, TableSource):
            return None
        return reader(table_of(key), source, f"datasets.{name}.{key}")

    readers: dict[str, Callable[..., Any]] = {
        "serosurveys": read_serosurvey,
        "routine": read_coverage,
        "models": read_contacts,
    }
    others = {
        key: read(key, readers[kind], source)
        for key, source in sources(dataset).items()
        if "[" in key and (kind := key.partition("[")[0]) in readers
    }
    if dataset.cases is None:
        cases = _without_counts(
            dataset, next(x for k, x in others.items() if k.startswith("sero")).reading.file
        )
    elif dataset.cases.age:
        by_age: AgeCounts = read(
            "cases", partial(read_counts_by_age, age=dataset.cases.age), dataset.cases
        )
        others["cases.age"], cases = by_age, by_age.total
    else:
        cases = read("cases", read_cases, dataset.cases)
    if dataset.ages:
        year = 1970 + cases.end[-1] / DAYS_IN_YEAR if cases.dated else None
        others |= read_age_files(dataset.ages, read, year)
    data = Data(
        cases=cases,
        deaths=read("deaths", partial(read_cases, outcome="deaths"), dataset.deaths),
        admissions=read(
            "admissions", partial(read_cases, outcome="admissions"), dataset.admissions
        ),
        population=read("population", read_population, dataset.population),
        routine=others.pop("routine[1]", None) or read("routine", read_coverage, dataset.routine),
        births=read("births", read_births, dataset.births),
        campaigns={
            str(i): read(f"campaigns[{i + 1}]", read_campaigns, entry)
            for i, entry in enumerate(dataset.campaigns)
            if isinstance(entry, CampaignFile)
        },
        others=others,
    )
    for part in data.parts():
        if getattr(part, "dated", cases.dated) != cases.dated:
            raise VaxfitError(
                f"{part.reading.file} and {data.cases.reading.file}: one has calendar dates and "
                "the other plain day numbers. Use the same kind of time in both."
            )
    people = data.population or dataset.population
    assert not isinstance(people, SeriesSource)
    untargeted = [c for i, c in data.campaigns.items() if not dataset.campaigns[int(i)].target]
    check_population(people, data.births, untargeted, f"datasets.{name}")
    return data


def _to_json(part: Any) -> Any:
    if part is None:
        return None
    stored = {"type": type(part).__name__}
    for name in (one.name for one in fields(part)):
        value = getattr(part, name)
        if isinstance(value, Reading):
            value = vars(value)
        elif is_dataclass(value):
            value = _to_json(value)
        elif name == "rows":
            value = [asdict(row) for row in value]
        stored[name] = jsonable(value)
    return stored


def _from_json(stored: dict[str, Any] | None) -> Any:
    if stored is None:
        return None
    values = {}
    for name, value in stored.items():
        if name == "reading":
            summary, notes = (
                [Message.from_json(m) for m in value[k]] for k in ("summary", "notes")
            )
            value = Reading(value["file"], summary, notes)
        elif name == "rows":
            value = [records.CampaignRow(**row) for row in value]
        elif isinstance(value, dict):
            value = _from_json(value)
        elif isinstance(value, list):
            value = np.array(value, float)
        values[name] = value
    return getattr(records, values.pop("type"))(**values)
