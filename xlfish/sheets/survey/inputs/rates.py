"""Numbers at length that are of an hour, or of a standard tow. The model allows for duration, so they must say so."""

import re
from collections.abc import Sequence

import numpy as np

from xlfish.kit.importing.lists.headings import rank, words_of
from xlfish.kit.importing.lists.parts import Part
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


def _minutes(part: Part) -> tuple[float, str] | None:
    """Of which its numbers are, and the text that says so."""
    if rank(part.own("number"), lists.PER_HOUR) is not None:
        return 60, part.own("number")
    for text in (part.own("number"), *part.texts):
        if match := _TIME.search(_words(text)):
            size = 0.5 if match["half"] else float(match["size"] or 1)
            return size * (60 if match["hours"] or match[0] == "hourly" else 1), text
    return None


def mark(hauls: Sequence[Part], lengths: Sequence[Part]) -> None:
    hourly = {part: found for part in lengths if (found := _minutes(part))}
    for part in (part for part in lengths if part not in hourly):
        texts = [part.own("number")] if "per" in words_of(part.own("number")) else []
        for text in [*texts, *(one for one in (part.own("number"), *part.texts) if _RATE.search(_words(one)))][:1]:
            said = f"{text[:80]} looks like a rate, and is taken for the fish caught in the haul."
            part.tell(f"{said} Give those, or switch off the duration.", "number", is_warning=True)
    is_mixed = len(hourly) < len(lengths) or any(set(part.values.get("data_type", ())) - {"C"} for part in hauls)
    for part, (minutes, text) in hourly.items():
        own = part.own("number")
        said = f"{own} is of {'an hour' if minutes == 60 else f'{minutes:g} minutes'}"
        said += "" if text == own else f', as "{text[:80]}" says'
        if is_mixed:
            cure = "Give the fish caught in each haul."
            part.report.problem(f"{said}, but other lengths, or the hauls' data_type, are not. {cure}", part.place)
            return
        part.values["number"] = part.values["number"] * (60 / minutes)
        scaled = "" if minutes == 60 else f"it was multiplied by {60 / minutes:g} and "
        part.tell(f"{said}, so {scaled}each haul's data_type is C.", "number", is_warning=text != own)
    for part in hauls if hourly else ():
        part.values["data_type"] = np.full(len(part), "C")
