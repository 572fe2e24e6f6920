"""Tables and columns that are none of ours, but change what the fish and the weights stand for."""

import re
from collections.abc import Sequence

import numpy as np

from xlfish.kit.importing.lists.headings import rank, words_of
from xlfish.kit.importing.lists.parts import Part, code_of
from xlfish.kit.importing.offers import HOW
from xlfish.report import listing
from xlfish.sheets.market.inputs import lists

_RAISING = "(?:raising|raise|expansion|weighting|sub|(?:sub)?sampl(?:e|ing))(?:factor|fraction|ratio) raising rf"
_CONVERSION = "(?:live|weight|liveweight)?conv(?:ersion)?(?:factor|fac)?(?:live)? cf"
_PRESENTATION = "(?:landing|fish|product)?(?:presentation|pres)(?:code)? productform processing"
_FORMS = {"whole": "whl|whole|round|live|ungutted", "gutted": "gut|gutted"}


def without_discards(parts: Sequence[Part]) -> list[Part]:
    """A table that is called discards gives way to others of its kind, unless the user has chosen it."""

    def is_discards(part: Part) -> bool:
        named = next(filter(None, map(lists.CATEGORY.in_title, part.titles)), ())
        return set(named) == {"discarded"} and not part.splits["category"] and not part.offer.choice

    others = [part for part in parts if not is_discards(part)]
    dropped = [one for one in parts if one not in others and any(one.kind is other.kind for other in others)]
    for part in dropped:
        part.offer.pass_over(text := "Its title or name says discards, which are not pooled with landings.")
        part.report.warn(f"{text} It was passed over.", part.place)
    return [part for part in parts if part not in dropped]


def refuse_plus_ages(part: Part) -> None:
    if (at := part.positions.get("age")) is None:
        return
    for row, cell in enumerate(part.cells(at), 1):
        is_read = part.left_out is None or not part.left_out[row - 1]
        if is_read and isinstance(cell, str) and (match := re.fullmatch(r"(\d+) ?\+", code_of(cell))):
            part.report.problem(
                f"Age {match[0]} is a plus group, and the model needs each fish's age. Give the ages as read. If they "
                f"are lost, write {match[1]} for each {match[0]}, and end market_ages at {match[1]} or below.",
                part.grid.place(row, at),
            )
            return


def check_sampling(part: Part) -> None:
    """The model takes a boat's fish for a random sample of its landing."""
    boats = part.values["boat"].tolist()

    def uneven(spellings: str) -> list[int]:
        found = part.unknown_like(spellings)
        return [at for at in found if len(set(zip(boats, part.codes(at).tolist(), strict=True))) > len(set(boats))]

    if factors := uneven(_RAISING):
        own = part.offer.own_heading(factors[0])
        part.report.problem(
            f"{own} differs within a landing, so its fish are no random sample of it, as the model needs. Give a "
            f"random sample of each; or, if these are one, write under columns: {own} = nothing. {HOW}",
            part.grid.place(0, factors[0]),
        )
    for at in () if factors else uneven(lists.PARTS_OF_A_CELL["size"]):
        text = f"{part.offer.own_heading(at)} differs within a landing. Unless each size was sampled in proportion"
        part.report.warn(f"{text} to what was landed, the ages will be biased.", part.grid.place(0, at))


def check_presentation(parts: Sequence[Part]) -> None:
    """Landings are divided by the fish's mean weight, so both must be whole, or both gutted."""
    forms: dict[str, tuple[Part, int]] = {}
    silent = []
    for part in parts:
        if (heading := "weight_kg" if part.kind is lists.SAMPLES else "landed_kg") not in part.positions:
            continue
        weight, columns = part.own(heading), part.unknown_like(_PRESENTATION)
        if "times" in part.values:
            part.values[heading] = part.values[heading] * np.nan_to_num(part.values["times"], nan=1)
            part.tell(f"{weight} was multiplied by {part.own('times')}, to give whole weight.", heading)
        if "times" in part.values or {"live", "round", "whole"} & set(words_of(weight)):
            forms.setdefault("whole", (part, part.positions[heading]))
            continue
        for at in part.unknown_like(_CONVERSION):
            if set(part.codes(at).tolist()) - {"", "1", "1.0"}:
                own = part.offer.own_heading(at)
                part.report.problem(
                    f"{weight} may or may not have been multiplied by {own}. If it has, write under columns: {own} = "
                    f"nothing. If it is still to be: {own} = times. {HOW}",
                    part.grid.place(0, at),
                )
                return
        silent += [] if columns else [part]
        for at in columns:
            forms |= {_form(code): (part, at) for code in sorted(set(part.codes(at).tolist()) - {""})}
    for part, at in [found for form, found in forms.items() if form != "whole"][:1]:
        own, place = part.offer.own_heading(at), part.grid.place(0, at)
        if len(forms) > 1:
            part.report.problem(
                f"By {own} the weights are of fish in different states: {listing(sorted(forms))}. Add a column headed "
                f"times, with each row's factor to whole weight. If they are converted already, write under columns: "
                f"{own} = nothing. {HOW}",
                place,
            )
        elif silent:
            part.report.warn(f"{own} is {min(forms)}. Check that the weights of {silent[0].place} are too.", place)


def _form(code: str) -> str:
    return next((form for form, words in _FORMS.items() if rank(code, words) is not None), code.lower())
