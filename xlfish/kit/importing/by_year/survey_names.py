"""A name for each survey whose table has no column for that."""

import re
from collections.abc import Sequence

from xlfish.formats.records import heading_of
from xlfish.kit.importing.by_year.parts import NAMES, Part
from xlfish.kit.importing.by_year.senses import sense_of
from xlfish.kit.importing.offers import Offer

UNNAMED = "Survey"
LONGEST = 60


class SurveyNames:
    def __init__(self, offers: Sequence[Offer]) -> None:
        headings = [{*map(heading_of, offer.headings)} for offer in offers]
        self._tidy = sum(bool(some & {"index", "indices"}) and not some & {*NAMES} for some in headings)
        self._given: dict[str, Offer] = {}

    def name(self, part: Part, ours: str, is_exact: bool, is_one_of_several: bool) -> str:
        """Its column's heading, its title or its sheet's name: whichever tells it from the others.

        `ours` is the name of our table, which says nothing of the survey.
        """
        offer, table = part.offer, part.offer.table
        is_only_titled = table.sheet.sheet not in ("", table.name) and not sense_of(table.name).whose
        own = [*part.said, part.heading if part.is_across else offer.own_heading(part.columns[0])]
        if is_one_of_several and not is_exact and any(own):
            name = " ".join(own).strip()
        elif not table.is_alone or offer.title != table.title or is_only_titled:
            name = _from_title(offer.title) or table.name
        elif table.name == ours:
            name = UNNAMED
        else:
            name = UNNAMED if is_exact and not part.is_across and self._tidy < 2 else table.name
        name = name[:LONGEST].strip(" .:")
        first = self._given.setdefault(name, offer)
        if (first.title, first.table.name) != (offer.title, table.name):
            name = f"{name} ({table.name if first.table.name != table.name else len(self._given) + 1})"
            self._given[name] = offer
        return name


def _from_title(title: str) -> str:
    lines = [line for line in reversed(title.split(" / ")) if re.search(r"[^\W\d]", line)]
    naming = (
        line
        for line in lines
        if re.search(r"(?i:survey|vessel|spring|summer|autumn|fall|winter|\bq[1-4]|fleet)|[A-Z]{3}", line)
    )
    return re.sub(r"^tab(?:le)?\W*[\d.]+\w?\W*", "", next(naming, next(iter(lines), "")), flags=re.I)
