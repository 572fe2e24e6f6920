"""What a Lowestoft table holds, and in what unit: from its name, title, type code and place in the index file."""

import re
from pathlib import PurePath
from typing import NamedTuple

from xlfish.formats.places import Place
from xlfish.formats.units import FISH, Measure, Unit, units_in

# Each role's type codes and usual names. SAM writes type 2 in every file, so names count for more than codes.
ROLES: dict[str, tuple[tuple[int, ...], str]] = {
    "landings": ((1,), "laton la"),
    "landed numbers": ((2,), "lanum ln"),
    "landed weights": ((3,), "weland wela lw"),
    "stock weights": ((4,), "west sw"),
    "natural mortality": ((5,), "natmor nm"),
    "maturity": ((6,), "matprop maturity mo mat"),
    "F before spawning": ((7,), "fprop pf"),
    "M before spawning": ((8,), "mprop pm"),
    "discards": ((21,), "diton diston"),
    "discarded numbers": ((22,), "dinum disnum dn"),
    "discarded weights": ((23,), "wedis wedi dw"),
    "catch in tonnes": ((24,), "caton"),
    "catch numbers": ((25,), "canum cn"),
    "catch weights": ((26,), "weca cw"),
    "landed fraction": ((), "lf"),
}
# What is kept among a stock's input, and is none of it. Its name is only the last word of the file's.
EXTRAS: dict[str, tuple[tuple[int, ...], str]] = {
    "fishing mortality": ((9, 10, 12, 27), "f fo fn faa fatage harvest"),
    "stock numbers": ((13, 28), "n naa natage"),
    "fecundity": ((), "fec fecundity"),
    "sex ratio": ((), "propfemale female females sexratio"),
}
UNCERTAINTY = "uncertainty or fit of another table"
WHOLE = ("catch numbers", "catch weights", "catch in tonnes")
LANDED = ("landed numbers", "landed weights", "landings")
DISCARDED = ("discarded numbers", "discarded weights", "discards")

_BY_CODE = {code: role for role, (codes, _) in (ROLES | EXTRAS).items() for code in codes}
_TITLES = {
    "F before spawning": r"prop\w*\W+(of\W+)?f(ishing)?\b",
    "M before spawning": r"prop\w*\W+(of\W+)?(m|natural)\b",
    "maturity": "matur|prop.mat",
    "fishing mortality": r"fishing\W+mort|\bf.at.age",
    "stock numbers": r"(stock|population)\W+(in\W+)?num",
    "fecundity": r"fecund|eggs per",
    "natural mortality": r"nat\w*\W+mort|^\W*mortality",
    "stock weights": "stock.*weight|weight.*stock",
    "discarded weights": "dis.*weight|weight.*discard",
    "landed weights": "land.*weight|weight.*landing",
    "catch weights": "weight",
    "landed fraction": "land.*frac",
    "catch numbers": r"catch\W+(in\W+|at\W+age\W+(in\W+)?)?(no\b|num)",
    "landed numbers": r"land\w*\W+(in\W+)?(no\b|num)",
    "discarded numbers": r"dis\w*\W+(in\W+)?(no\b|num)",
}
_OF_A_FIT = {"cv", "cvs", "sd", "var", "variance", "covar", "res", "resid", "residuals", "pred", "predicted", "fitted"}
_BACKUP = r"(?<![a-z])(old|bak|bck|backup|copy|kopi[ae]?|copi[ae]|orig(inal)?|prev(ious)?|te?mp|saved?)(?![a-z])|[~#]$"


class Name(NamedTuple):
    role: str
    rest: frozenset[str]  # the words that do not say the role: the stock's, or a version's
    is_backup: bool


class Guess(NamedTuple):
    role: str
    clue: str
    strength: int  # a name is the strongest clue; a type code of 1 or 2 is often there by default
    doubt: str = ""  # what speaks for another role
    line: int = 0  # and where


def _path(label: str) -> PurePath:
    """A sheet into which a file was pasted goes by its own name."""
    sheet = Place.parse(label).sheet
    return PurePath((f"{sheet.removesuffix('.dat')}.dat" if sheet else label).lower())


def name_of(label: str) -> Name:
    path = _path(label)
    words = re.findall(r"[a-z]+|\d+", path.stem)
    found: dict[str, str] = {}
    for role, (_, names) in ROLES.items():
        for name in names.split():
            if name in words or (len(name) > 4 and name in "".join(words)):
                found.setdefault(role, name)
    role, name = next(iter(found.items())) if len(found) == 1 else ("", "")
    rest = {word.replace(name, "") if len(name) > 4 or word == name else word for word in words} - {""}
    for word in sorted(rest):
        if (own := of_category(role, word)) and own != role:
            role, rest = own, rest - {word}
    return Name(
        UNCERTAINTY if role and rest & _OF_A_FIT else role, frozenset(rest), bool(re.search(_BACKUP, path.name))
    )


def of_category(role: str, word: str) -> str:
    """The like role among the landings, the discards or the whole catch, if the word names one of those."""
    at = next((roles.index(role) for roles in (WHOLE, LANDED, DISCARDED) if role in roles), None)
    for pattern, roles in (("lan(d(ed|ings?)?)?", LANDED), ("dis(c(ards?)?)?", DISCARDED)):
        if at is not None and re.fullmatch(pattern, word, re.I):
            return roles[at]
    return WHOLE[at] if at is not None and word == "All" else ""


def extra_named(label: str) -> str:
    """The 7f of an area is no word."""
    last = re.split(r"[^a-z\d]", _path(label).stem)[-1]
    return next((role for role, (_, names) in EXTRAS.items() if last in names.split()), "")


def at_position(position: int) -> str:
    """An index file lists the first eight in the order of their type codes."""
    return _BY_CODE.get(position, "") if position <= 8 else ""


def guess(label: str, title: str, code: int, position: int = 0) -> Guess:
    titled = next((role for role, words in _TITLES.items() if re.search(words, title, re.I)), "")
    coded, is_default = _BY_CODE.get(code, ""), code <= 2
    clues = [
        Guess(name_of(label).role, "its name", 3),
        Guess("" if is_default else coded, "its type code", 2),
        Guess(titled if code == 2 or titled in EXTRAS else "", "its title", 2),
        Guess(extra_named(label), "its name", 2),
        Guess(coded, "its type code", 1),
        Guess(at_position(position), "its place in the index file", 1),
    ]
    best = next((clue for clue in clues if clue.role), Guess("", "", 0))
    if coded and not is_default and _family(coded) != _family(best.role):
        return best._replace(doubt=f"Type code {code} stands for the {coded}", line=2)
    if titled and code == 2 and _family(titled) != _family(best.role):
        return best._replace(doubt=f"Its title speaks of the {titled}", line=1)
    return best


def _family(role: str) -> str:
    """Catch, landings and discards often share a type code or a title."""
    if role in ("landings", "discards", "catch in tonnes", "landed fraction"):
        return "totals"
    return re.sub(r"^(catch|landed|discarded) ", "", role)


def fleet_of(*texts: str) -> str:
    """The A of `Catch in numbers, fleet A`."""
    found = (re.search(r"fleet[\W_]*([^\W_]+)|(?<![^\W_])([^\W_])[- ]fleet", text, re.I) for text in texts)
    return next(((match[1] or match[2]).upper() for match in found if match), "")


def units_in_title(title: str, measure: Measure) -> list[Unit]:
    """Titles hold areas and initials, such as 7f,g and GM. So a short word counts only where a unit would stand."""
    title = re.sub(r"units?\s*[:=]\s*", "(", title, flags=re.I)
    short = r"(\(|\[|\bin |000'?s? ?|thousand |, (?=\w+\)))?(?<![^\W\d])([^\W\d]{1,2}|gms|grs)\b"

    def kept(match: re.Match[str]) -> str:
        is_unit = match[2].lower() in ("in", "of", "x", "e", "kg") or (match[1] and match[2].islower())
        return match[0] if is_unit else f"{match[1] or ''} ."

    found = units_in(re.sub(short, kept, title), measure)
    return [unit for unit in found if unit != FISH] or found
