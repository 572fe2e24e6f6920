"""Catches that are of an hour, or of a standard tow. The model allows for duration, so they must say so."""

import re
from collections.abc import Sequence

import numpy as np

from xlfish.kit.importing.lists.headings import rank, words_of
from xlfish.kit.importing.lists.parts import Part
from xlfish.methods import Floats
from xlfish.report import listing
from xlfish.sheets.survey.inputs import lists

_TIME = re.compile(
    r"(?:\bper|(?:standardi[sz]ed|scaled|adjusted|raised|converted|normali[sz]ed) to) "
    r"(?:(?:an?|one|standard|tow|towing|haul|trawl|trawling|duration|of) )*"
    r"(?:(?P<half>half (?:an )?)|(?P<size>[1-9]\d*) ?)?(?:(?P<hours>hours?|hrs?|h)|min(?:ute)?s?)\b|\bhourly\b"
)
_RATE = re.compile(r"\b(?:cpue|density|standardi[sz]ed|per (?:km|nm|sq|square|ha|hectare|nautical|unit|\d)\w*)\b")
_NO_RATE = re.compile(r"\b(?:not|never)(?: \w+){1,2}|\b(?:km|nm|miles?|kg) per (?:hour|hr|h)\b")


def _words(text: str) -> str:
    return _NO_RATE.sub("-", " ".join(words_of(text.replace("/", " per "))))


def _minutes(part: Part, heading: str) -> tuple[float, str] | None:
    """Of which its amounts are, and the text that says so."""
    if rank(own := part.own(heading), f"{lists.PER_HOUR} .*kg(?:per)?(?:hour|hr|h)") is not None:
        return 60, own
    for text in (own, *part.texts):
        if match := _TIME.search(_words(text)):
            size = 0.5 if match["half"] else float(match["size"] or 1)
            return size * (60 if match["hours"] or match[0] == "hourly" else 1), text
    return None


def mark(parts: Sequence[Part]) -> None:
    """Once the durations are in minutes. Beside another kind of amount that is as caught, a rate is made so too."""
    hauls = [part for part in parts if part.kind is lists.HAULS]
    caught = [part for part in parts if part.kind in (lists.LENGTHS, lists.CATCHES)]
    amounts = [(part, heading) for part in caught for heading in ("number", "weight") if heading in part.values]
    hourly = {column: found for column in amounts if (found := _minutes(*column))}
    for part, heading in (column for column in amounts if column not in hourly):
        own = part.own(heading)
        texts = [own] if "per" in words_of(own) and words_of(own)[-1] not in ("haul", "tow") else []
        for text in [*texts, *(one for one in (own, *part.texts) if _RATE.search(_words(one)))][:1]:
            said = f"{text[:80]} looks like a rate, and is taken for the fish caught in the haul."
            part.tell(f"{said} Give those, or switch off the duration.", heading, is_warning=True)
    plain = {(part.kind.what, heading): part.own(heading) for part, heading in amounts if (part, heading) not in hourly}
    types = {code for part in hauls for code in part.values.get("data_type", ())}
    is_mixed = any((part.kind.what, heading) in plain for part, heading in hourly)
    is_mixed |= bool(types - {"" if plain else "C"})
    for (part, heading), (minutes, text) in hourly.items():
        own = part.own(heading)
        said = f"{own} is of {'an hour' if minutes == 60 else f'{minutes:g} minutes'}"
        said += "" if text == own else f', as "{text[:80]}" says'
        if is_mixed:
            others, cure = "lengths" if part.kind is lists.LENGTHS else "catches", "Give the fish caught in each haul."
            part.report.problem(f"{said}, but other {others}, or the hauls' data_type, are not. {cure}", part.place)
            return
        if plain:
            part.values[heading] = part.values[heading] * _durations(hauls, part) / minutes
            beside = f"{listing(sorted(set(plain.values())))} is taken to be as caught: if it is a rate, head it so."
            part.tell(f"{said}, and was made the catch of each haul by its duration. {beside}", heading, None, True)
            continue
        part.values[heading] = part.values[heading] * (60 / minutes)
        scaled = "" if minutes == 60 else f"it was multiplied by {60 / minutes:g} and "
        part.tell(f"{said}, so {scaled}each haul's data_type is C.", heading, is_warning=text != own)
    for part in hauls if hourly and not plain else ():
        part.values["data_type"] = np.full(len(part), "C")


def _durations(hauls: Sequence[Part], part: Part) -> Floats:
    """Of the haul of each row."""
    known = {name: time for one in hauls for name, time in zip(one.values["haul"], one.values["duration"], strict=True)}
    return np.array([known.get(name, np.nan) for name in part.values["haul"].tolist()], dtype=float)
