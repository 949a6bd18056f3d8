"""Ranges of age as people write them: `9-59 months`, `9 M-14 Y`, `<1`, `60+`, `[0,5)`."""

import math
import re

from vaxfit.config.spelling import plain
from vaxfit.messages import DAYS_IN_YEAR

OLDEST_AGE = 130
_IN_A_YEAR = {
    name: number
    for names, number in (
        ("d day days dia dias jour jours", DAYS_IN_YEAR),
        ("w wk wks week weeks sem semana semanas semaine semaines", DAYS_IN_YEAR / 7),
        ("m mo mos mth mths month months mes meses mois", 12),
        ("y yr yrs year years yo a an ans ano anos j jahre", 1),
    )
    for name in names.split()
}
_UNIT = "|".join(sorted(_IN_A_YEAR, key=len, reverse=True))
_AGE = rf"(\d+(?:\.\d+)?) ?({_UNIT})?"
_FILLER = re.compile(
    r"^(?:(?:children|ages?|aged|from|between|entre|de)\b ?)+|^[ay](?=\d)"
    r"| (?:old|of age|de idade|de edad)\b"
)
_EVERYONE = re.compile(r"all(?: ages)?|todas as idades|todas las edades|tous(?: les)? ages")
_BELOW = r"(?:<|under|below|less than|younger than|menor(?:es)?(?: de| que)?|menos de|moins d[e'])"
_ABOVE = r"(?:>|over|above|older than|(?:mais|mas|plus|maior(?:es)?|mayor(?:es)?|acima) de)"
_UPWARDS = r"(?:\+|plus|over|above|older|more|up|mais|mas|inf)"
_TO = r"(?:-{1,2}|\.\.|to|and|a|ate|hasta|e|y|et|bis)"
_BRACKETS = re.compile(rf"([\[(]) ?{_AGE} ?[,;-] ?(?:{_AGE}|\+?inf) ?([\])\[])")
_BETWEEN = re.compile(rf"(?:>= ?)?{_AGE} ?{_TO} ?({_BELOW})? ?{_AGE}")
_UP_TO = re.compile(rf"(?:({_BELOW})|<=|up to|ate|hasta) ?{_AGE}")
_UP_TO_AFTER = re.compile(rf"{_AGE} (?:and|or) (?:under|younger|less)")
_FROM = re.compile(rf"(?:>=|{_ABOVE}) ?{_AGE}")
_FROM_AFTER = re.compile(rf"{_AGE} ?(?:-|and|or|&|e|ou|y|o|et)? ?{_UPWARDS} ?({_UNIT})?")


def parse_age_range(text: str) -> tuple[float, float]:
    """Exact ages [from, to) in years. Ages are completed, so `1-4` ends at the fifth birthday."""
    found = find_age_range(str(text))
    if found is None:
        raise ValueError(
            f'"{text}" is not a range of ages, such as "9-59 months", "9 months-14 years", '
            '"<5" or "60+".'
        )
    return found


def find_age_range(text: str) -> tuple[float, float] | None:
    """None for anything else, a range that runs backwards or past any lifetime included."""
    found = _bounds(_simplified(text))
    if found is None or not found[0] < found[1] or found[0] > OLDEST_AGE:
        return None
    return found if found[1] <= OLDEST_AGE + 1 else (found[0], math.inf)


def _simplified(text: str) -> str:
    text = re.sub(r"(?<=\d)_(?=\d)", "-", text)
    text = text.replace("≥", ">=").replace("≤", "<=").replace("_", " ").replace("’", "'")
    bare = plain(re.sub("[‐-―−]", "-", text))
    bare = re.sub(r"(?<=\d)-[ay](?=\d)", "-", bare)
    return bare if _EVERYONE.fullmatch(bare) else _FILLER.sub("", bare).strip(" .")


def _bounds(text: str) -> tuple[float, float] | None:
    if _EVERYONE.fullmatch(text):
        return 0, math.inf
    if match := _BRACKETS.fullmatch(text):
        opening, low, low_unit, high, unit, closing = match.groups()
        # R's cut() writes (0,5] for exact ages, and closes its last band as [70,80].
        completed = opening == "[" and closing == "]"
        return _years(low, low_unit or unit), _years(high, unit, completed) if high else math.inf
    if match := _BETWEEN.fullmatch(text):
        low, low_unit, below, high, unit = match.groups()
        # In "9 months-14" the bare number could be of either unit.
        if low_unit and not unit and _IN_A_YEAR[low_unit] != 1:
            return None
        return _years(low, low_unit or unit), _years(high, unit, completed=not below)
    if match := _UP_TO.fullmatch(text):
        return 0, _years(match[2], match[3], completed=not match[1])
    if match := _UP_TO_AFTER.fullmatch(text):
        return 0, _years(match[1], match[2], completed=True)
    if match := _FROM.fullmatch(text):
        return _years(match[1], match[2]), math.inf
    if match := _FROM_AFTER.fullmatch(text):
        return _years(match[1], match[2] or match[3]), math.inf
    if match := re.fullmatch(_AGE, text):
        return _years(match[1], match[2]), _years(match[1], match[2], completed=True)
    return None


def _years(number: str, unit: str | None, completed: bool = False) -> float:
    """An age with decimals is exact, so nothing is added to complete it."""
    return (float(number) + (completed and float(number).is_integer())) / _IN_A_YEAR[unit or "y"]
