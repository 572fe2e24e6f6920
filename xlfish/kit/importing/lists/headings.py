"""Which of the user's headings are ours."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache

from xlfish.formats.units import Measure, units_in

_IDLE = {"in", "deg", "degrees", "dd", "decimal", "dec", "utc", "gmt", "years", "yrs", "hhmm"}  # after a first word


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    """`LiveWeightKG` and `live weight (kg)` have the same."""
    text = "".join(letter for letter in unicodedata.normalize("NFKD", heading) if not unicodedata.combining(letter))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text.replace("#", " no ").replace("%", " percent ")).lower()
    return tuple(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{3})(kg|mm|cm)$", r" \1", text)))


@lru_cache(maxsize=4096)
def _keys(heading: str, measure: Measure | None) -> tuple[str, str]:
    """Its letters and digits, with and without its unit."""
    first, *rest = words_of(heading) or ("",)
    if measure and units_in(" ".join(rest), measure):
        rest = [word for word in rest if not (units_in(word, measure) or units_in(f"({word})", "count"))]
        rest = [word for word in rest if word not in ("of", "x", "metric")]
    return "".join(words_of(heading)), first + "".join(word for word in rest if word not in _IDLE)


@cache
def _pattern(spellings: str) -> re.Pattern[str]:
    return re.compile("|".join(f"({pattern})" for pattern in spellings.split()) or "(?!)")


def rank(heading: str, spellings: str, measure: Measure | None = None) -> int | None:
    """The first of these patterns that fits. They have no groups of their own."""
    matches = map(_pattern(spellings).fullmatch, _keys(heading, measure))
    return min((match.lastindex - 1 for match in matches if match and match.lastindex), default=None)


def candidates(names: Sequence[Sequence[str]], ours: str, spellings: str, measure: Measure | None) -> dict[int, int]:
    """The rank of each column that could be ours, the best first. Our very heading has rank 0.

    Each column has its short name and its full one.
    """
    return dict(_ranked(tuple(map(tuple, names)), ours, spellings, measure))


@lru_cache(maxsize=4096)
def _ranked(
    names: Sequence[Sequence[str]], ours: str, spellings: str, measure: Measure | None
) -> list[tuple[int, int]]:
    ranks = {}
    for at, texts in enumerate(names):
        if any("".join(words_of(text)) == ours.replace("_", "") for text in texts):
            ranks[at] = 0
        elif found := [place for text in texts if (place := rank(text, spellings, measure)) is not None]:
            ranks[at] = min(found) + 1
    return sorted(ranks.items(), key=lambda pair: pair[1])
