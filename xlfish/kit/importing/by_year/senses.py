"""What the words of a heading, a caption or a name say that a table holds."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from xlfish.formats.values import clean


class Sense(NamedTuple):
    what: str = ""  # numbers, weight, biomass, maturity, m, f_before, m_before, or OTHER
    whose: str = ""  # catch, landed, discarded, stock or survey


OTHER, SEVERAL, M_OR_MATURITY = "other", "several", "m or maturity"

# Names of files and columns. Those that are also words or initials count only when they stand alone.
_CODES = {
    Sense("numbers", "catch"): "canum catage caa catchn catchatage",
    Sense("numbers", "landed"): "lanum latage",
    Sense("numbers", "discarded"): "dinum datage",
    Sense("weight", "catch"): "weca wcatch cwaa cwt catchwt",
    Sense("weight", "landed"): "wela wlandings",
    Sense("weight", "discarded"): "wedi wdiscards",
    Sense("weight", "stock"): "wstock swaa swt stockwt ssbw",
    Sense("weight"): "waa wtage wtatage",
    Sense("biomass", "catch"): "caton",
    Sense("biomass", "landed"): "laton tonsland",
    Sense("biomass", "discarded"): "diton",
    Sense("maturity"): "matprop propmat mataa",
    Sense("m"): "natmor natmort",
    Sense(M_OR_MATURITY): "maa",
    Sense("f_before"): "fprop propf",
    Sense("m_before"): "mprop propm",
    Sense("numbers", "stock"): "naa natage",
    Sense(OTHER): "faa fatage fbar",
}
_LONE_CODES = {
    "cn": Sense("numbers", "catch"), "cw": Sense("weight", "catch"), "lw": Sense("weight", "landed"),
    "dw": Sense("weight", "discarded"), "sw": Sense("weight", "stock"), "west": Sense("weight", "stock"),
    "mo": Sense("maturity"), "nm": Sense("m"), "m": Sense("m"), "pf": Sense("f_before"), "pm": Sense("m_before"),
    "f": Sense(OTHER), "z": Sense(OTHER), "q": Sense(OTHER), "mortality": Sense(OTHER), "harvest": Sense(OTHER),
    "ln": Sense("numbers", "landed"), "dn": Sense("numbers", "discarded"),
    "c": Sense("numbers", "catch"), "w": Sense("weight"), "r": Sense(OTHER),
}  # fmt: skip
_FILLERS = r"\b(?:tab(?:le)?|at|by|and|ages?|years?|data|input|values?|assumed|mean|kg|g|\d\w*)\b"
_BEFORE = r".*(?:before|prior to|pre) spawn| spwn"
_WHATS = {
    "f_before": rf"\b(?:f|fishing mortality|harvest)\b(?:{_BEFORE})",
    "m_before": rf"\b(?:m|natural mortality)\b(?:{_BEFORE})",
    OTHER: r"\b(?:cvs?|sd|se|std|stdev|standard (?:dev|err)\w*|sigma|var|variances?|errors?|resid\w*|fit|fitted|hat"
    r"|pred|predicted|expected|log|ln|selectivity|selection|sel|catchability|index q|lengths?|effort|sample sizes?"
    r"|(?:numbers?|no|n) (?:of )?(?:fish )?(?:aged|measured|sampled|otoliths|samples|hauls|tows|trips|stations|sets)"
    r"|(?:fishing|total|predation|discard) mortalit\w+|[fz] (?:at|by) age|exploitation|recruit\w*|lower|upper|low|high"
    r"|ci|forecast\w*|project\w+|ratio|anomal\w+|differences?|sop|prices?|fecundity|tac|quota|retro\w*|weighting"
    r"|(?<!stock )size|condition|otoliths|positive|calibration|coefficients?|factors?|liver|gonad\w*|gsi|temperature"
    r"|depth|stations|bycatch|by catch|advi[cs]e\w*|immature|maturing|survival|exp|nao"
    r"|discard (?:ogive|rate|fraction|proportion)s?)\b",
    "maturity": r"\b(?:matur\w*|ogives?|mat)\b",
    "m": r"\bnat\w* mort\w*|\bm (?:at age|by age|values)",
    "biomass": r"\b(?:biomass|ssb(?! w)|yield|total weights?|(?:weight|kg) per (?:tow|haul|hour)|(?:in|by) weight)\b",
    "weight": r"\b(?:weights?|wts?|wgts?|wghts?|mass)\b",
    "numbers": r"\b(?:numbers?|nos|num|n|abundance|counts?)\b",
}
_OF_ALL_FISH = ("m", "f_before", "m_before")
_DOMINANT = ("f_before", "m_before", OTHER)
ASIDE = (
    r"\(.*?\)|\[.*?\]|\b\w ?= ?[\d.]+"
    r"|\b(?:from|used|based|using|with|incl\w*|excl\w*|derived|(?<=, )weighted|assuming|for)\b.*"
)
_ANOTHER_SCALE = (
    r"\b(?:exp|ln|log\w*) ?\(|\bm 2\b|\b(?:m|mortality)\b.*\b(?:per (?:quarter|month|season|half)|quarterly|monthly)"
)
_SURVEY = (
    r"\b(?:surveys?\d*|index|indices|indexes|[cl]pue|tuning|sentinel|acoustic"
    r"|per (?:\d+ )?(?:tow|haul|hour|unit|set|station|km)|km2)"
)
_SURVEY_NAMES = (
    r"\b(?:sm[bh]|ibts|bi?ts|evhoe|nefsc|nmfs|dfo|madmf|rv|heras|mik|igfs|cgfs|sns|bias|iesns"
    r"|medits|solemon|uk ?bts|q[1-4]sw)(?![a-z])"
)
_WHOSE = {
    "catch": r"catch(?:es)?|caught|commercial|recreational|fishery|removals|yield",
    "landed": r"land(?:ings?|ed)|harvest(?:ed)?|kept|retained",
    "discarded": "discard\\w*",
}
_STOCK = r"stock|population|ssb|spawning|jan(?:uary)? 1|(?:beginning|start) of (?:the )?year"
_FLEET = re.compile(
    r"\bfleet \w+|\b(?:commercial|recreational|(?:beam |otter |bottom )?trawl(?:er)?s?|(?:gill ?)?nets?"
    r"|(?:long ?)?lines?|(?:purse |danish )?seines?|pots|traps"
    r"|otb|otm|ott|tbb|ptb|ptm|gns|gtr|lls|lld|lhp|fpo|ssc|sdn|industrial|human consumption|(?:fixed|mobile) gears?)\b"
)
_WHOLE = re.compile(r"\b(?:total|all|combined|international)\b")


def spoken(text: str) -> str:
    """`catch.wt`, `CatchWt` and `Catch-wt` alike."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", clean(text)).lower()
    return " ".join(re.sub(r"[_\-–/\\]|\.(?!\d)", " ", text).split())


@lru_cache(maxsize=4096)
def sense_of(text: str) -> Sense:
    text = re.sub(r"per unit (?:of )?effort", "per unit", spoken(text))
    if re.search(_ANOTHER_SCALE, text):
        return Sense(OTHER)
    main = re.sub(ASIDE, " ", text)
    words = re.findall(r"[a-z]+", main)
    if lone := _LONE_CODES.get(" ".join(re.findall(r"[a-z]+", re.sub(_FILLERS, " ", main)))):
        return lone
    coded = next((sense for sense, codes in _CODES.items() if set(words) & set(codes.split())), Sense())
    what = _what(main)
    what = what if what == OTHER else coded.what or what or _what(re.sub(r"\b\w ?= ?[\d.]+", " ", text), aside=True)
    return Sense(what, coded.whose or _whose(main, text))


def _what(text: str, aside: bool = False) -> str:
    """In an aside, only the plainest words count: `Catch (numbers)`, but not `Catch (from length samples)`."""
    found = []
    for what, words in _WHATS.items():
        text, matches = re.subn(words, " ", text)
        if matches and what in _DOMINANT and not aside:
            return what
        if matches and what not in _DOMINANT:
            found.append(what)
    if aside and re.search(r"\((?: *|.*\bscale)\)", text) and not found:
        return OTHER  # such as (CV)
    return SEVERAL if len(found) > 1 else "".join(found)


def _whose(main: str, text: str) -> str:
    for part in (main, text):
        is_of_stock = re.search(
            rf"\b(?:{_STOCK}) (?:mean )?(?:w|num|n\b|size|abund)|\bin (?:the )?(?:{_STOCK})\b", part
        )
        if is_of_stock and not re.search(r"\bcatch(?:es)? (?:and|&|=) |\bin (?:the )?(?:catch|land|disc)", part):
            return "stock"
        if re.search(_SURVEY, text):
            is_both = re.search(r"(?:catch\w*|landings)(?: and| &|,) surv|surveys?(?: and| &) catch", part)
            return SEVERAL if is_both else "survey"
        if fished := [whose for whose, words in _WHOSE.items() if re.search(rf"\b(?:{words})\b", part)]:
            parts = [whose for whose in fished if whose != "catch"]
            return parts[0] if len(parts) == 1 and not re.search(r"\bcatch\w* (?:and|&)", part) else "catch"
    if re.search(_SURVEY_NAMES, text):
        return "survey"
    return "stock" if re.fullmatch(rf"\W*(?:{_STOCK})\W*", main) else ""


def joined(texts: Sequence[str]) -> tuple[Sense, list[str]]:
    """Each half from the first text that has it, the nearest to the values being first; and those texts."""
    senses = {text: sense_of(text) for text in texts}
    halves, telling = [], []
    for at in range(len(Sense._fields)):
        said = [text for text, sense in senses.items() if sense[at]]
        is_nearest = bool(said) and not any(senses[text] != Sense() for text in texts[: texts.index(said[0])])
        if said and (is_nearest or senses[said[0]][at] != SEVERAL):
            halves.append(senses[said[0]][at])
            telling.append(said[0])
        else:
            halves.append("")
    what, whose = halves
    if (
        len(set(telling)) > 1
        and texts.index(telling[1]) < texts.index(telling[0])
        and what in _OF_ALL_FISH
        and whose != "stock"
    ):
        return Sense("", whose), telling[1:]  # the catch, under a remark such as M = 0.35
    return Sense(*halves), [*dict.fromkeys(telling)]


def fleet_in(texts: Sequence[str]) -> str:
    """The part of the fishery that the nearest such text names. None, if one that is nearer speaks of the whole."""
    for text in map(spoken, texts):
        fleets = _FLEET.findall(text)
        if len(fleets) == 1:
            return str(fleets[0])
        if fleets or _WHOLE.search(text):
            break
    return ""
