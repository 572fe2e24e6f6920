"""The words of a caption that are not understood. Any of them might mean that the table is something else."""

import re
from collections.abc import Sequence

from xlfish.formats.units import units_in
from xlfish.kit.importing.by_year.senses import ASIDE, Sense, fleet_in, sense_of

SPECIES = [
    "cod",
    "haddock",
    "saithe",
    "pollock",
    "whiting",
    "hake",
    "herring",
    "sprat",
    "mackerel",
    "sardine",
    "anchovy",
    "plaice",
    "sole",
    "flounder",
    "halibut",
    "turbot",
    "redfish",
    "ling",
    "tusk",
    "capelin",
    "sandeel",
    "pout",
    "megrim",
    "tuna",
    "bass",
]
_HARMLESS = """
    a all an and annual area as assessment assumed at average by class combined data date division during each estimate
    estimated female final fish fleet gear ground groundfish group in input international its matrix mean natural
    mortality new no observed of official old on only or over per prior proportion fraction percentage composition
    quarter raised region reported revised ring sea season series sex both spawning before standardised standardized
    stock stratified subarea sum tab table the time to total tow haul hour unit set value vessel wet whole winter live
    spring summer autumn fall year age young juvenile adult trawl beam otter bottom pelagic research offshore inshore
    north south east west northern southern eastern western bank gulf bay coast shelf continued
    swept run beginning dead moving running smoothed strata
"""
_KNOWN = {*_HARMLESS.split(), *SPECIES}


def unknown_words(texts: Sequence[str]) -> list[str]:
    """Words with a capital are taken for names, but for the first."""
    found = []
    for text in texts:
        words = re.findall(r"[^\W\d_]+", re.sub(ASIDE, " ", text, flags=re.I)) if " " in text else []
        found += [word for word in words if len(word) > 2 and word.islower() and not _is_known(word)]
    return [*dict.fromkeys(found)]


def _is_known(word: str) -> bool:
    is_listed = bool({word, word.removesuffix("s"), word.removesuffix("es")} & _KNOWN)
    return is_listed or sense_of(word) != Sense() or bool(units_in(word) or fleet_in([word]))
