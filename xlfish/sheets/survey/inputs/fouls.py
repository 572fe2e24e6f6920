"""Hauls that a column of the user's marks as foul. They get validity I, so that a run leaves them out."""

import re

import numpy as np

from xlfish.kit.importing.lists.headings import rank
from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.offers import HOW
from xlfish.report import listing
from xlfish.sheets.survey.inputs.spellings import number_of

_OF = "(?:is|haul|tow|set|trawl|gear|station)?"
_SOUND = f"{_OF}(?:valid|ok|good|success(?:ful)?|use|usable|accept(?:ed|able)?|include|satisfactory){_OF}(?:flag|yn)?"
_FOUL = f"{_OF}(?:foul(?:ed)?|invalid|abort(?:ed)?|reject(?:ed)?|excluded?|damaged?|failed){_OF}(?:flag|yn)?"
_GRADE = f"{_OF}(?:quality|performance|status|condition|validity|result|outcome)(?:code|flag)?"
_YES, _NO = re.compile(r"y|yes|t|true|1(?:\.0)?|ja?"), re.compile(r"n|no|f|false|0(?:\.0)?|nei|nej")
_GOOD = re.compile("v|valid|good|ok|normal|satisfactory|success(?:ful)?|accept(?:ed|able)|completed?|standard")
_BAD = re.compile(r"i|(?:invalid|foul|bad|abort|fail|reject|unsatisfactory|unsuccessful|void|torn|not valid).*")


def mark(part: Part) -> None:
    for at in (at for at in part.unknown if at not in part.offer.picked):
        own = part.offer.own_heading(at)
        if rank(own, f"{_SOUND} {_FOUL} {_GRADE}") is None:
            continue
        codes = part.codes(at)
        verdicts = {code: _is_foul(own, code.lower()) for code in sorted(set(codes.tolist()) - {""})}
        if None in verdicts.values() and len(verdicts) > 1:
            part.report.problem(
                f"{own} has {listing(list(verdicts))}, and may mark foul hauls. Write under rows which to keep, as in: "
                f"{own} = {max(verdicts, key=codes.tolist().count)}; or, to keep them all, {own} = all. {HOW}",
                part.grid.place(0, at),
            )
        elif fouls := [code for code, is_foul in verdicts.items() if is_foul]:
            rows, validity = np.isin(codes, fouls), part.values.get("validity", np.full(len(part), ""))
            part.values["validity"] = np.where(rows, "I", validity if np.any(validity != "") else "V")
            part.picked_by.add(at)
            text = (
                f"{listing(fouls)} under {own} marks a foul haul in {{}}. Their validity is I: a run leaves them out."
            )
            part.tell(text, "haul", rows, is_warning=True)


def _is_foul(heading: str, code: str) -> bool | None:
    if _GOOD.fullmatch(code) or _BAD.fullmatch(code):
        return bool(_BAD.fullmatch(code))
    if code == "x" and rank(heading, _FOUL) is not None:
        return True
    if "performance" in heading.lower() and not np.isnan(number := number_of(code)):
        return number < 0  # as NOAA codes it
    if (_YES.fullmatch(code) or _NO.fullmatch(code)) and not (code[0].isdigit() and rank(heading, _GRADE) is not None):
        return bool(_YES.fullmatch(code)) == (rank(heading, _FOUL) is not None)
    return None
