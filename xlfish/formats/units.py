"""Units, as titles and headings spell them."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from xlfish.formats.values import clean

Measure = Literal["count", "mass", "length", "time", "share"]


class Unit(NamedTuple):
    name: str
    measure: Measure
    size: float  # in fish, kg, mm, minutes or wholes

    def factor_to(self, other: "Unit") -> float:
        return float(f"{self.size / other.size:.12g}")


FISH, THOUSANDS, MILLIONS = Unit("fish", "count", 1), Unit("thousands", "count", 1e3), Unit("millions", "count", 1e6)
BILLIONS = Unit("billions", "count", 1e9)
GRAMS, KG, TONNES = Unit("g", "mass", 1e-3), Unit("kg", "mass", 1), Unit("tonnes", "mass", 1e3)
KILOTONNES, POUNDS = Unit("thousand tonnes", "mass", 1e6), Unit("lb", "mass", 0.45359237)
MM, CM, METRES = Unit("mm", "length", 1), Unit("cm", "length", 10), Unit("m", "length", 1e3)
SECONDS, MINUTES, HOURS = Unit("seconds", "time", 1 / 60), Unit("minutes", "time", 1), Unit("hours", "time", 60)
PROPORTION, PERCENT = Unit("proportion", "share", 1), Unit("percent", "share", 0.01)

_SPELLINGS = {
    FISH: r"individuals|single fish|^fish$|\(fish\)",
    KILOTONNES: r"kt|kilo ?ton(?:ne)?s?",
    Unit("short tons", "mass", 907.18474): r"short tons?",
    TONNES: r"ton(?:ne)?s?|tonn|tonnen|toneladas|mt|t",
    KG: r"kgs?|kilo(?:gram(?:me)?)?s?",
    GRAMS: r"gram(?:me)?s?|gms?|(?<![-.])(?<!\d )(?:grs?|g)",
    POUNDS: r"lbs?|pounds?",
    MM: r"mm|millimet(?:re|er)s?",
    CM: r"cm|centimet(?:re|er)s?",
    METRES: r"m|met(?:re|er)s?",
    Unit("inches", "length", 25.4): r"inch(?:es)?|(?<=\()in(?=\))",
    Unit("feet", "length", 304.8): r"ft|feet",
    Unit("fathoms", "length", 1828.8): r"fm|fathoms?",
    SECONDS: r"s|secs?|seconds?",
    MINUTES: r"mins?|minutes?",
    HOURS: r"h|hrs?|hours?",
    PERCENT: r"%|per ?cent(?:ages?)?|pct",
    PROPORTION: r"^proportion$",
}
KNOWN = (*dict.fromkeys((FISH, THOUSANDS, MILLIONS, BILLIONS, *_SPELLINGS)),)

_POWERS = {
    r"hundreds? (?:of )?thousands?": 5,
    r"tens? of thousands?": 4,
    r"thousands? of millions?|thousand millions?|billions?|milliards?": 9,
    r"million(?:s|en|er)?|millones|milj\w*|mill?\.?|mio\.?|m(?= fish| ind)": 6,
    r"thousands?|thous\.?|tusen\w*|tusind\w*|tausend|milliers|þús\w*|(?<=\()k(?=\))": 3,
    r"hundreds?": 2,
}
# 10^3, 10**-3, 1e3, x 1000, '000s and (000). In an old table's 10^-3 the numbers have been multiplied by that.
_IN_FIGURES = (
    r"10 ?(?:\^|\*\*?|e) ?[-+]?(?P<power>\d)|1e\+?0?(?P<exponent>\d)"
    r"|(?:(?<=[x×*('])|(?<=[x×*] )|(?<=in )|(?<=of )|^)1?(?P<zeros>0?(?:[,.' ]?000)+)(?:'?s)?(?![-/:,.]\d)"
    r"|(?<![\d,.'])1?(?P<plural>(?:,?000)+)(?:'?s|(?= ?(?:t|mt|ton(?:ne)?s?|lbs?|kg|fish)\b)|(?<![1-9]000))"
)
_MULTIPLE = "|".join([*(f"(?P<p{power}>{words})" for words, power in _POWERS.items()), _IN_FIGURES])
_NAMED = "|".join(f"(?P<u{at}>{words})" for at, words in enumerate(_SPELLINGS.values()))
_PATTERNS = (
    re.compile(rf"(?<![a-wyz\d])(?:{_MULTIPLE})(?: ?(?:of )?(?:metric )?(?:{_NAMED}))?(?![a-z\d])"),
    re.compile(rf"(?:(?<![a-z\d'])|(?=%))(?:{_NAMED})(?![a-z\d])"),
)
_NO_UNIT = (  # an amount, or the unit that the numbers once had
    r"(?<![\d.,^*])(?<!age )(?<!table )(?:[2-9]|\d\d|[1-9]\d\d|\d+\.\d+) "
    r"(?:(?:million|thousand|billion)\b|(?:kg|g|t|lbs?|cm)\b(?!$))"
    r"|(?:converted|originally|previously|formerly|raised)\b[^;,()]*?(?=$|[;,()]| to )"
)
_RAISED = str.maketrans({"’": "'", "‘": "'", "`": "'", "´": "'", "_": " ", "[": "(", "]": ")", "⁻": ""})


def units_in(text: str, measure: Measure | None = None) -> list[Unit]:
    """The different units that a text names."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", clean(text)).lower().translate(_RAISED)
    text = re.sub(r"(?<=10)[²³⁴⁵⁶⁹]", lambda raised: "^" + "234569"["²³⁴⁵⁶⁹".index(raised[0])], text)
    text = re.sub(_NO_UNIT, " ", re.sub(r"(?<=[(x×])10([369])(?=\))", r"10^\1", text))
    found = [_unit(match) for match in _PATTERNS[0].finditer(text)]
    found += map(_unit, _PATTERNS[1].finditer(_PATTERNS[0].sub(" ", text)))
    return [unit for unit in dict.fromkeys(found) if measure in (None, unit.measure)]


def _unit(match: re.Match[str]) -> Unit:
    unit, power = FISH, 0
    for group, text in match.groupdict().items():
        if text and group in ("power", "exponent"):
            power = int(text)
        elif text and group in ("zeros", "plural"):
            power = text.count("0")
        elif text and group[0] == "p":
            power = int(group[1:])
        elif text:
            unit = list(_SPELLINGS)[int(group[1:])]
    size = float(f"{unit.size * 10**power:.12g}") if power else unit.size
    same = (one for one in KNOWN if (one.measure, one.size) == (unit.measure, size))
    return next(same, Unit(f"10^{power} {unit.name}".removesuffix(" fish"), unit.measure, size))


@lru_cache(maxsize=4096)
def is_only_a_unit(text: str) -> bool:
    """As in a row of units under the headings. `M` is natural mortality."""
    return bool(re.fullmatch(r"\s*(?:[(\[].*[)\]]|°?C|deg ?C?|years?|n[or]\.?)\s*", text)) or (
        len(text.split()) < 3 and text not in ("M", "S", "H") and bool(units_in(text)) and not _has_other_words(text)
    )


def _has_other_words(text: str) -> bool:
    return any(not units_in(word) for word in re.findall(r"[A-Za-z]+", text) if word not in ("in", "x", "X"))
