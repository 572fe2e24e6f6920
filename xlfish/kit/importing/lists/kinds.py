"""What a method says of each of its lists: the headings that people give it, its units, and what would split it."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from xlfish.book.layout import Table
from xlfish.formats.datras import species
from xlfish.formats.units import Unit
from xlfish.kinds import POSITIVE, Field
from xlfish.kit.importing.choices import plain

ID = "(?:id|code|name|key)"
NO = "(?:no|nr|num|number)"
YEAR = "year yr (?:survey|cruise|sample|sampling|landing|catch|start|est|cl)year aar ar jahr annee ano"
DATE = "date (?:haul|tow|set|sample|sampling|landing|start|stationstart|s)date dags dato datum"
AGE = "age (?:fish|individual|otolith|final|read)age age(?:rings?|read|reading) (?:winter)?rings wr alder aldur edad"
WEIGHT = "(?:weight|wt|wgt|wght|mass)"
FISH_WEIGHT = (
    f"{WEIGHT} (?:fish|ind|individual|specimen|body|round|whole|live|f){WEIGHT} {WEIGHT}(?:live|whole|round) "
    f"(?:mean|avg|average){WEIGHT} vekt vægt vikt thyngd þyngd oslægt oslaegt poids peso"
)
LENGTH = (
    "length len (?:fish|ind|individual|total|fork|f)(?:length|len) (?:length|len)(?:class|cls|group|bin|total) tl fl "
    "lengde lengd længde langd longueur taille talla"
)
COUNT = (
    f"number count {NO}(?:of)?(?:fish|individuals)? n nfish fishcount freq(?:uency)? (?:{NO}|n|count)atlen(?:gth)? "
    "numbers expnumlen numlen clen antall antal fjoldi nombre"
)
QUARTER = "quarter qtr q clquar(?:ter)? kvartal trimestre"
_BOTH = r"all|both|combined|totals?|sum|m\+f|f\+m"
TIMES = Field("times", POSITIVE)  # by which the user asks for a column to multiply
MONTH = "month (?:est|cl)month"


class Split(NamedTuple):
    """A column whose different values are not to be pooled unasked."""

    name: str
    spellings: str
    meaning: Callable[[str], str] = plain  # the same for all that are one value
    is_known: Callable[[str], bool] = lambda meaning: False  # so that it is surely not another that is known
    in_title: Callable[[str], Collection[str]] = lambda text: ()
    is_split: Callable[[Collection[str]], bool] = lambda meanings: len(meanings) > 1
    shows_in_values: bool = False  # so that two known ones mark a column under any heading
    may_go_by_year: bool = False  # as the name of a cruise does
    best: str = ""  # a pattern for the meaning to suggest
    may_pool: bool = True


class ListKind(NamedTuple):
    table: Table
    what: str  # in words
    required: Sequence[str]
    spellings: Mapping[str, str] = {}
    """By our heading, patterns for the user's with only its letters and digits left, the best first.

    A heading that is neither the table's nor `extra` is of a column that tells rows apart, such as a cruise.
    """
    units: Mapping[str, Unit] = {}
    splits: Sequence[Split] = ()
    is_needed: bool = False
    totalled: Sequence[str] = ()  # the columns of codes in which Total marks a row to pass over
    whatever: Sequence[str] = ()  # the splits by which its rows are never picked
    extra: Sequence[Field] = ()  # read, but not kept
    foreign: str = ""  # patterns for the headings that show a table to be something else
    implied: Sequence[str] = ()  # the year can come from a date or a title, if the table has one of these

    @property
    def fields(self) -> list[Field]:
        return [*self.table.fields, *self.extra]


def _quarter(text: str) -> str:
    match = re.fullmatch(r"(?:q|qtr|quarter)?_?0?([1-4])(?:_0|q)?", plain(text))
    return match[1] if match else plain(text)


def _quarters_in(text: str) -> list[str]:
    return re.findall(r"(?<![a-z])(?:q|quarter)[ _]?([1-4])(?!\d)", text.lower())


def _has_both_and_each(sexes: Collection[str]) -> bool:
    """Males and females add up, but not with their sum."""
    return len(sexes) > 1 and any(re.fullmatch(_BOTH, sex) for sex in sexes)


SPECIES = Split(
    "species",
    f"(?:cl)?(?:species|spec|spp|sp|taxon){ID}? (?:cl)?spec(?:ies)?fao(?:code)? (?:valid)?aphia(?:id)? tsn svspp "
    "(?:common|scientific|latin|sci|com)name(?:worms)? fao(?:code)? art artskode tegund(?:nr)? espece especie",
    species.meaning,
    species.is_common,
    species.named_in,
    shows_in_values=True,
)
STOCK = Split("stock", f"(?:fish)?stock(?:key)?(?:{ID}|label)? bestand")
SEASON = Split("quarter", f"{QUARTER} season", _quarter, lambda meaning: meaning in ("1", "2", "3", "4"), _quarters_in)
SEX = Split("sex", "(?:catch|f|individual|species)?sex gender", is_split=_has_both_and_each, best=_BOTH, may_pool=False)
