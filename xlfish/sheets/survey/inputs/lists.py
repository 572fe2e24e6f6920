"""The survey's lists, and the headings that they have in other people's files."""

from xlfish.formats.units import FISH as SINGLE_FISH
from xlfish.formats.units import GRAMS, KG, METRES, MINUTES, MM
from xlfish.kinds import AMOUNT, POSITIVE, Field
from xlfish.kit.importing.lists import kinds
from xlfish.kit.importing.lists.kinds import ID, NO, ListKind, Split
from xlfish.sheets.survey import layout

SURVEY = Split("survey", f"survey(?:{ID}|acronym|series)?", may_go_by_year=True)
SPLITS = (kinds.SPECIES, kinds.STOCK, SURVEY, kinds.SEASON, kinds.SEX)


def _at_the_start(word: str, others: str) -> str:
    """A position or depth alone, or else where the haul began, or else its middle."""
    start, middle = "(?:shoot|shot|start|set|begin|beg|decdegbeg)", "(?:mid|mean|avg|average)"
    return f"{word} {start}{word}(?:dd)?|{word}{start} {middle}{word}|{word}{middle} {others}"


_TOW = "(?:haul|tow|set|trawl)"
_HAUL = (
    f"{_TOW}{ID}|hauljoin synisid serial{NO} {_TOW}{NO}? (?:station|stn|st){ID} (?:station|stn|st){NO}|station|stn "
    f"sample(?:{ID}|{NO})? stasjon trait lance"
)
_POSITION = {
    "longitude": _at_the_start("(?:longitude|long|lon|lng)(?:e|east|w|west)?", "kastad(?:v)?lengd"),
    "latitude": _at_the_start("(?:latitude|lat)(?:n|north|s|south)?", "kastad(?:n)?breidd"),
    "depth": _at_the_start("(?:bottom|water)?depth", "botdepth dypikastad|botndypikastad dyp"),
}
NAMING = {  # what tells apart hauls that have the same number
    "year": kinds.YEAR,
    "cruise": f"(?:cruise|mission|trip|voyage)(?:{ID}|{NO}|6|join)? leidangur tokt",
    "quarter": f"{kinds.QUARTER} season",
    "survey": SURVEY.spellings,
    "country": "country nation",
    "ship": f"(?:ship|vessel|platform)(?:{ID}|{NO})? svvessel skip(?:nr)?",
    "stratum": "strat(?:um|a)?",
    "station": f"(?:station|stn|st)(?:{ID}|{NO})?",
}
_CLASS = {
    "haul": _HAUL,
    "length_mm": kinds.LENGTH,
    "width_mm": "(?:length)?(?:class|bin)width|widthcm",
    "number": kinds.COUNT,
    **NAMING,
    "date": kinds.DATE,
    "unit": "lengthunits?",
}
PER_HOUR = f"(?:cpue)?(?:{NO}|numbers|n|count|fish)(?:per)?(?:hour|hr|h)"
TOTAL_NUMBER = f"total(?:{NO}|numbers|count|n|fish|caught)"
_RAISED = f"(?:raised|expanded)(?:{NO}|numbers|count|n|freq(?:uency)?)?|(?:{NO}|numbers|count|n)(?:raised|expanded)"
_SAMPLE = "(?:sub)?sampl(?:e|ed|ing)"
_SHARE = "(?:fraction|frac|ratio|rate|proportion|prop|percent|pct)"
_UNITS = {"length_mm": MM, "width_mm": MM, "number": SINGLE_FISH}
_OF_THE_CATCH = (kinds.SPECIES, kinds.STOCK)

HAULS = ListKind(
    layout.ALL_HAULS,
    "the hauls",
    layout.REQUIRED[layout.ALL_HAULS],
    {
        "haul": _HAUL,
        **_POSITION,
        "gear": f"gear(?:{ID}|type)? svgear veidarfaeri redskap",
        "rectangle": "(?:ices|stat|statistical)?rect(?:angle)?|statrec|ices(?:square|sq)",
        "hour": "(?:start|shoot|shot)?(?:hour|time)(?:shot|start|ofday)?",
        "duration": f"{_TOW}?dur(?:ation)? (?:tow|towing|trawling|fishing)?minutes|minutes(?:towed|fished) togtimi",
        "validity": "haulval(?:idity)?",
        "recording": "stdspecreccode",
        **NAMING,
        "month": kinds.MONTH,
        "date": kinds.DATE,
    },
    {"depth": METRES, "duration": MINUTES},
    (SURVEY, kinds.SEASON),
    is_needed=True,
    totalled=("haul",),
    whatever=("species", "stock", "sex"),
    implied=("haul",),
)
FISH = ListKind(
    layout.FISH,
    "the aged fish",
    layout.REQUIRED[layout.FISH],
    {**_CLASS, "age": kinds.AGE, "plus": "(?:age)?plus(?:gr|group)", "weight": kinds.FISH_WEIGHT},
    {**_UNITS, "weight": GRAMS},
    _OF_THE_CATCH,
    is_needed=True,
    totalled=("haul",),
)
LENGTHS = ListKind(
    layout.LENGTHS,
    "the lengths",
    layout.REQUIRED[layout.LENGTHS],
    {
        **_CLASS,
        "number": f"{kinds.COUNT} {PER_HOUR} (?:{NO}|numbers|n|count)per\\d+min(?:ute)?s? "
        f"(?:{NO}|n|count)?measured {_RAISED} {TOTAL_NUMBER}",
        "fraction": f"{_SAMPLE}{_SHARE}(?:percent)?|{_SHARE}(?:{_SAMPLE}|measured)|{_SAMPLE}percent",
        "raised": f"{_RAISED}|expnumlen {TOTAL_NUMBER}|total",
        "sample_weight": f"(?:{_SAMPLE}|sub){kinds.WEIGHT}|{kinds.WEIGHT}{_SAMPLE}",
        "catch_weight": f"(?:cat)?catch{kinds.WEIGHT} total(?:catch)?{kinds.WEIGHT}",
        "raising": "(?:raising|raise|expansion|sub|(?:sub)?sampl(?:ing|e))factor rf multiplier",
        "validity": "specval",
        "subsample": f"cat(?:egory|identifier)?|size(?:class|category)|subsample{NO}?|catchpartnumber",
    },
    {**_UNITS, "sample_weight": KG, "catch_weight": KG},
    (*_OF_THE_CATCH, kinds.SEX),
    is_needed=True,
    totalled=("haul",),
    extra=(
        kinds.TIMES,
        Field("fraction", POSITIVE),
        *(Field(heading, AMOUNT) for heading in ("raised", "sample_weight", "catch_weight")),
    ),
)
WEIGHED = FISH._replace(what="the weighed fish", required=("haul", "length_mm", "weight"))
_WHOLE, _RATE = (
    "(?:total|tot)?(?:cat)?(?:catch|caught|cpue)?",
    "(?:(?:per)?(?:haul|tow|hour|hr|h|\\d+min(?:ute)?s?|km2))?",
)
_KG = f"(?:{kinds.WEIGHT}|biomass|kg|kilos?|vekt|vægt|vikt|poids|peso)"
AMOUNTS = ("number", "weight", "catch")
CATCHES = ListKind(
    layout.CATCHES,
    "each haul's catch",
    layout.REQUIRED[layout.CATCHES],
    {
        "haul": _HAUL,
        "number": f"{_WHOLE}(?:{NO}|numbers|n|count|fish|abundance|individuals)(?:of)?(?:fish)?{_WHOLE}{_RATE} "
        f"expcatchnum antall antal fjoldi nombre",
        "weight": f"{_WHOLE}{_KG}(?:kg)?{_WHOLE}{_RATE} expcatchwt",
        "catch": f"(?:total)?(?:catch|cpue|density){_RATE} total",
        **NAMING,
        "date": kinds.DATE,
    },
    {"number": SINGLE_FISH, "weight": KG, "catch": KG},
    (*_OF_THE_CATCH, kinds.SEX),
    is_needed=True,
    totalled=("haul",),
    extra=(Field("catch", AMOUNT),),  # which may be either
)
GRID = ListKind(
    layout.GRID,
    "a grid",
    layout.REQUIRED[layout.GRID],
    {**_POSITION, "area": "area(?:km2|sqkm|nm2|sqnm|m2|ha)"},
    {"depth": METRES},
    whatever=[split.name for split in SPLITS],
    foreign=f"{_HAUL} {kinds.YEAR} {kinds.DATE} {HAULS.spellings['duration']}",
)
OTHER = ListKind(
    layout.OTHER,
    "another index",
    layout.REQUIRED[layout.OTHER],
    {"year": kinds.YEAR},
    splits=_OF_THE_CATCH,
    whatever=("survey", "quarter"),  # it is another survey's
)
KINDS = (HAULS, FISH, LENGTHS, GRID, OTHER)  # those that their headings alone make known
EVERY_KIND = (*KINDS, WEIGHED, CATCHES)
