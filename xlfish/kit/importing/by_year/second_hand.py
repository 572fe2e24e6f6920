"""Tables that are copies, earlier versions or working. They give way to any other, and are never joined to one."""

import re
from collections.abc import Sequence

from xlfish.kit.importing.by_year.parts import Part
from xlfish.kit.importing.by_year.senses import spoken

_OLD = r"(?<!year )(?<!years )\bold\b(?! (?:vessel|ship|gear|series|net|trawl))"
_EARLIER = rf"{_OLD}|\b(?:previous|last year(?:'s|s)|copy|backup|bak|draft|unused|superseded|uncorrected)\b|\(\d\)$"
_OF_AN_ASSESSMENT = r"(?:,|\(|from|of|in) ?(?:the )?(?:\d{4}|previous|last year\S*) (?:assessment|run|wg)"
_WORKING = (
    r"\b(?:per recruit|ypr|charts?|plots?|graphs?|stf|status quo|catch curves?|mean standardi[sz]ed|smoothed"
    r"|(?:running|moving) (?:average|mean))\b"
)
_RESULTS = r"\b(?:results?|summary|outputs?)\b"


def why_second_hand(part: Part, own: Sequence[str], is_survey: bool) -> str:
    """Nothing, if it is not. `own` are the words of its column and its rows."""
    table = part.offer.table
    if table.sheet.is_hidden:
        return "Its sheet is hidden."
    nearest = table.lines[-1:] if part.offer.title == table.title else [part.offer.title]
    patterns = [_EARLIER, _WORKING]
    if is_survey:
        patterns.append(_OF_AN_ASSESSMENT)
    if not (part.has_ages and part.has_years):
        patterns.append(_RESULTS)
    for text in (*own, *nearest, table.name):
        if re.search("|".join(patterns), spoken(text)) or (text == table.name and "last year" in spoken(text)):
            return f'By "{text[:40]}" it may be a copy, an earlier version or working.'
    return ""
