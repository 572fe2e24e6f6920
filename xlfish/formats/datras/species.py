"""A species goes by its AphiaID in WoRMS (code type W) or its TSN in ITIS (T), and files mix the two."""

import re
from dataclasses import dataclass

from xlfish.report import XlfishError, listing, suggestion

COMMON_SPECIES = {  # name: Latin name, AphiaID, TSN
    "cod": ("Gadus morhua", "126436", "164712"),
    "dab": ("Limanda limanda", "127139", "172881"),
    "grey gurnard": ("Eutrigla gurnardus", "150637", "167044"),
    "haddock": ("Melanogrammus aeglefinus", "126437", "164744"),
    "hake": ("Merluccius merluccius", "126484", "164795"),
    "herring": ("Clupea harengus", "126417", "161722"),
    "horse mackerel": ("Trachurus trachurus", "126822", "168588"),
    "lemon sole": ("Microstomus kitt", "127140", "172888"),
    "mackerel": ("Scomber scombrus", "127023", "172414"),
    "norway pout": ("Trisopterus esmarkii", "126444", "164756"),
    "plaice": ("Pleuronectes platessa", "127143", "172902"),
    "saithe": ("Pollachius virens", "126441", "164727"),
    "sprat": ("Sprattus sprattus", "126425", "161789"),
    "whiting": ("Merlangius merlangus", "126438", "164758"),
    "witch": ("Glyptocephalus cynoglossus", "127136", "172873"),
}

_FAO = {
    "cod": "cod", "dab": "dab", "gug": "grey gurnard", "had": "haddock", "hke": "hake", "her": "herring",
    "hom": "horse mackerel", "lem": "lemon sole", "mac": "mackerel", "nop": "norway pout", "ple": "plaice",
    "pok": "saithe", "spr": "sprat", "whg": "whiting", "wit": "witch",
}  # fmt: skip
_APHIA = {
    spelling: aphia
    for name, (latin, aphia, tsn) in COMMON_SPECIES.items()
    for spelling in (name, latin.lower(), aphia, tsn)
}
_APHIA |= {code: _APHIA[name] for code, name in _FAO.items()}
_APHIA |= {f"atlantic {name}": _APHIA[name] for name in ("cod", "herring", "mackerel", "horse mackerel")}
_APHIA |= {f"european {name}": _APHIA[name] for name in ("hake", "plaice", "sprat")}
_NAMES = re.compile(rf"(?<![a-z])({'|'.join(sorted(COMMON_SPECIES, key=len, reverse=True))})(?![a-z]|[ -]end)")
GROUPED = re.compile(r"[1-9]\d{0,2}(?:[,.' \u00a0\u202f\u2019]\d{3})+")

Coding = tuple[str, str, str]
"""A record's ValidAphiaID, SpecCode and SpecCodeType; any may be empty."""


@dataclass(frozen=True)
class Species:
    aphia: str
    codes: frozenset[tuple[str, str]]  # each SpecCode with its type, for records that have no ValidAphiaID

    @property
    def texts(self) -> set[str]:
        """Every record of the species holds one of these."""
        return {self.aphia} | {code for code, _ in self.codes}

    def matches(self, coding: Coding) -> bool:
        valid, code, kind = coding
        if valid:
            return valid == self.aphia
        return any(code == own and kind in (own_kind, "") for own, own_kind in self.codes)


def ungrouped(code: str) -> str:
    """`126,436` is 126436."""
    return re.sub(r"\D", "", code) if GROUPED.fullmatch(code) and not code.endswith(".000") else code


def meaning(text: str) -> str:
    """The same for every name and code of a common species, and for `073` and `73.0`."""
    plain = re.sub(r"^0*(\d+)(?:[.,]0*)?$", r"\1", ungrouped(" ".join(text.replace("_", " ").lower().split())))
    return _APHIA.get(plain, plain)


def is_common(code: str) -> bool:
    return code in _APHIA


def named_in(title: str) -> list[str]:
    return _NAMES.findall(title.lower().replace("_", " "))


def look_up(wanted: str) -> Species | None:
    """A common species by any name or code. None for another code, which the files must explain."""
    wanted = ungrouped(wanted)
    for _, aphia, tsn in COMMON_SPECIES.values():
        if _APHIA.get(wanted) == aphia:
            return Species(aphia, frozenset({(aphia, "W"), (tsn, "T")}))
    if not (wanted.isascii() and wanted.isdigit()):
        names = list(COMMON_SPECIES)
        raise XlfishError(
            f'No species is known by the name "{wanted}".{suggestion(wanted, names)} '
            f"Give its AphiaID or TSN, or one of {listing(names, len(names))}."
        )
    return None


def learn(wanted: str, codings: set[Coding]) -> Species:
    """The species of this code, from records that carry both a SpecCode and a ValidAphiaID."""
    meanings = {valid for valid, code, _ in codings if valid and wanted in (valid, code)}
    if wanted not in meanings and len(meanings) > 1:
        raise XlfishError(f"The code {wanted} stands for the AphiaIDs {listing(sorted(meanings))}. Give one of them.")
    aphia = wanted if wanted in meanings or not meanings else meanings.pop()
    codes = {(code, kind) for valid, code, kind in codings if code and valid == aphia}
    return Species(aphia, frozenset({(aphia, "W"), *(codes or {(wanted, "T")})}))


def common_name(code: str) -> str:
    return next((name for name, (_, *codes) in COMMON_SPECIES.items() if code in codes), "")


def describe(code: str) -> str:
    """`126436 (cod)`."""
    return f"{code} ({name})" if (name := common_name(code)) else code
