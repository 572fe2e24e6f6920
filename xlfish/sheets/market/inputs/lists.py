"""The market's lists, and the headings that they have in other people's files."""

import re

from xlfish.formats.units import CM, KG
from xlfish.kit.importing.choices import plain
from xlfish.kit.importing.lists import kinds
from xlfish.kit.importing.lists.headings import words_of
from xlfish.kit.importing.lists.kinds import ID, NO, WEIGHT, ListKind, Split
from xlfish.sheets.market import layout

_FATES = {"landed": "lan|landed|landings?|retained", "discarded": "dis|discarded|discards?", "bms": "bms"}


def _fate(text: str) -> str:
    return next((fate for fate, words in _FATES.items() if re.fullmatch(words, plain(text))), plain(text))


def _fates_in(title: str) -> list[str]:
    text = re.sub(r"\b(?:no|not|without|excl\w*|except)(?: \w+){1,2}", "", " ".join(words_of(title)))
    words = {"landed": "landed|landings?|retained", "discarded": "discard(?:s|ed)?"}
    return [fate for fate in words if re.search(rf"\b(?:{words[fate]})(?![a-z])", text)]


CATEGORY = Split(
    "category",
    "(?:cl)?catch(?:cat|category|type|fraction) category fate disposition fraction (?:landed|discard)flag",
    _fate,
    _FATES.__contains__,
    _fates_in,
    shows_in_values=True,
    best="landed",
)
SPLITS = (kinds.SPECIES, kinds.STOCK, CATEGORY, kinds.SEX)

_BOAT = " ".join(  # not vessel, which may land many times
    [*(f"{word}(?:{ID}|{NO})?" for word in ("boat", "trip", "sample", "haul")), f"landing(?:id|{NO}) synisid trpcode"]
)
_CELL = {
    "year": kinds.YEAR,
    "season": kinds.QUARTER,
    "gear": f"gear(?:{ID}|type|group)? (?:cl)?metier(?:level|lvl)?6? (?:cl)?metier(?:level|lvl)?5 "
    "fishingactivitycategoryeuropeanlvl6 fishingactivitycategoryeuropeanlvl5 fleet redskap veidarfaeri engin",
    "area": f"region stratum (?:cl|ices|nafo|fao|stat|fishing|main)?area{ID}? (?:ices|nafo)?div(?:ision)? "
    "(?:ices)?subdiv(?:ision)? omrade zone",
    "month": kinds.MONTH,
    "date": kinds.DATE,
    "unit": "(?:weight)?units?",
}
_LANDED = (
    f"landed landings? (?:landed|landings?){WEIGHT} {WEIGHT}landed catch weight kg|tonnes (?:live|round|catch){WEIGHT} "
    "(?:official)?landings?(?:catch)?weight|landwt|cl(?:off|official|sci|scientific)weight "
    "total(?:landings|catch|weight) caton rundvekt afli"
)
_MID, _LENGTH = "(?:mid(?:dle|point|pt)?|centre|center)", "(?:total|fork)?(?:length|len)(?:class|group|bin)?"
MID_LENGTH = f"(?:class)?{_MID}(?:of)?(?:class)?{_LENGTH} {_LENGTH}{_MID} (?:class|bin){_MID} midpoint lmid midl"
PARTS_OF_A_CELL = {
    "port": f"(?:landing)?(?:port|harbou?r){ID}? cl(?:loc|landinglocation)",
    "country": "(?:cl)?(?:vessel)?(?:flag)?(?:country|nation) clvesflagcou",
    "landing_country": "(?:cl)?landingcountry cllancou",
    "rectangle": "(?:cl)?(?:ices|stat|statistical)?rect(?:angle)?",
    "vessel": f"(?:vessel|ship)(?:{ID}|{NO})?",
    "vessel_length": "(?:cl)?ves(?:sel)?len(?:gth)?(?:cat|category|class)",
    "size": "(?:cl)?(?:comm|commercial|market)?size(?:cat|category|class)|marketcat(?:egory)?|grade",
}

SAMPLES = ListKind(
    layout.SAMPLES,
    "the sampled fish",
    ("boat", "year", "age", "weight_kg"),
    {
        "boat": _BOAT,
        **_CELL,
        "age": kinds.AGE,
        "weight_kg": kinds.FISH_WEIGHT,
        "count": f"{kinds.COUNT} (?:{NO}|n)(?:atage|aged) (?:ca?|hl)noatlngt "
        f"(?:{NO}|n|count)(?:fish)?measured lennum fmnumberatunit",
        "length_cm": f"{kinds.LENGTH} lngtclass fmclassmeasured {MID_LENGTH}",
    },
    {"weight_kg": KG, "length_cm": CM},
    SPLITS,
    is_needed=True,
    totalled=("boat", *layout.FACTORS[1:]),
    extra=(kinds.TIMES,),
    implied=("boat",),
)
LANDINGS = ListKind(
    layout.LANDINGS,
    "the landings",
    ("year", "landed_kg"),
    {**_CELL, "landed_kg": _LANDED, **PARTS_OF_A_CELL},
    {"landed_kg": KG},
    SPLITS,
    is_needed=True,
    extra=(kinds.TIMES,),
    foreign=f"{_BOAT} {kinds.AGE} {kinds.LENGTH} {MID_LENGTH} agegroup level",
    implied=layout.FACTORS[1:],
)
NEIGHBOURS = ListKind(
    layout.NEIGHBOURS, "the neighbours", layout.NEIGHBOURS.headings, {"area": _CELL["area"], "neighbour": "neighbor"}
)
PLANS = ListKind(layout.PLANS, "the plans", layout.PLANS.headings[:-1], _CELL)
KINDS = (PLANS, SAMPLES, LANDINGS, NEIGHBOURS)
