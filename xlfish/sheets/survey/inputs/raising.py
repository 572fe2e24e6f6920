"""From the fish that were measured to those that were caught, however a table of lengths says it."""

import re

import numpy as np

from xlfish.cells import Cell, as_text
from xlfish.kit.importing.lists.headings import rank, words_of
from xlfish.kit.importing.lists.parts import Part
from xlfish.kit.importing.offers import HOW
from xlfish.methods import Floats, Integers
from xlfish.sheets.survey.inputs import lists
from xlfish.sheets.survey.inputs.spellings import ONE_IN, number_of, share_of

AGREEMENT = 0.05
_RAISED = re.compile(r"(?<!not )(?<!be )\b(?:raised|expanded|expnumlen)\b")
_UNMEASURED = re.compile("counted|unmeasured|notmeasured|pluscount")
_NO_AMOUNT = re.compile(r"(?:id|code|key|join|date|day|month|time|stage|maturity|temp|temperature|speed)$")


def settle(part: Part) -> None:
    """Leaves `raising` as what multiplies the numbers."""
    values = part.values
    if "times" in values:
        values["raising"] = values["times"] * np.nan_to_num(values.get("raising", 1), nan=1)
        return
    _find_fraction(part)
    factors = {heading: _factor(part, heading) for heading in ("raising", "fraction") if heading in values}
    factors = {heading: factor for heading, factor in factors.items() if np.any(np.abs(factor - 1) > 0)}
    if len(factors) > 1 and _differ(*factors.values()):
        own, other = map(part.own, factors)
        cure = (
            f"If both apply, write under columns: {own} = times, and fold {other} into it. If not: {other} = nothing."
        )
        _refuse(part, "raising", f"{own} and {other} give different raising factors. {cure}")
    elif factors:
        _apply(part, *next(iter(factors.items())))
    elif "raised" in values:
        _by_raised(part)
    elif {"sample_weight", "catch_weight"} <= values.keys():
        _by_weights(part)
    if rank(part.own("number"), lists.TOTAL_NUMBER) is not None and _is_of_the_haul(part, values["number"]):
        text = f"{part.own('number')} is the same at every length of a haul, so it is not the number at that length."
        _refuse(part, "number", f"{text} Write under columns which is: your heading = number.")
    _tell_unused(part)


def _refuse(part: Part, heading: str, text: str) -> None:
    part.report.problem(f"{text} {HOW}", part.grid.place(0, part.positions[heading]))


def _differ(one: Floats, other: Floats) -> bool:
    return bool(np.any(np.abs(one - other) > AGREEMENT * other))


def _find_fraction(part: Part) -> None:
    """A column headed subsample may number the subsamples, or give their size."""
    if (at := part.positions.get("subsample")) is None or "fraction" in part.values:
        return
    shares = _numbers(part, at)
    if np.any((shares > 0) & (shares < 1)) and "sampl" in part.own("subsample").lower():
        part.positions["fraction"], part.candidates["fraction"], part.values["fraction"] = at, {at: 0}, shares


def _numbers(part: Part, at: int) -> Floats:
    def reading(cell: Cell) -> str:
        return repr(number_of(share_of(cell)))

    return part.codes(at, reading).astype(float)


def _factor(part: Part, heading: str) -> Floats:
    own, given, texts = part.own(heading), part.values[heading], set(part.cells(part.positions[heading]))
    if heading == "fraction" and {"percent", "pct"} & set(words_of(own)) and np.any(given > 1):
        given = given / 100
    is_share = heading == "fraction" or "sampl" in own.lower() or any(ONE_IN.fullmatch(as_text(one)) for one in texts)
    if np.any(given > 1):
        if heading == "fraction":
            text = f"{own} is over 1, so it may be a raising factor or a percentage. For a factor, write under columns:"
            _refuse(part, heading, f"{text} {own} = raising. For a percentage, put % in its heading.")
        return given
    if is_share:
        return 1 / np.where(given > 0, given, np.nan)
    if np.any(given < 1) and own != "raising":
        text = f"{own} is never over 1. If it is the share that was measured, write under columns: {own} = fraction."
        _refuse(part, heading, f"{text} If the numbers are to be multiplied by it: {own} = times.")
    return given


def _apply(part: Part, heading: str, factor: Floats) -> None:
    own, number = part.own(heading), part.own("number")
    if _RAISED.search(" ".join(words_of(number))):
        text = f"{number} is raised already, so {own} was not applied. To apply it, write under columns: {own} = times."
        part.tell(text, heading, is_warning=True)
        part.values.pop("raising", None)
        return
    titled = [text for text in part.texts if _RAISED.search(" ".join(words_of(text)))]
    if "raised" not in part.values and (titled or rank(number, lists.TOTAL_NUMBER) is not None):
        text = f'By "{[*titled, number][0][:80]}" the numbers may be raised already, yet there is {own}. If they are, '
        _refuse(part, heading, f"{text}write under columns: {own} = nothing. To multiply by it: {own} = times.")
    if not np.array_equal(factor, part.values[heading], equal_nan=True):
        text = f"{own} is taken for the share of the catch that was measured, so the numbers are divided by it."
        part.tell(text, heading, is_warning=heading != "fraction")
    raised = part.values.get("raised")
    if raised is not None and not _is_of_the_haul(part, raised) and _differ(factor * part.values["number"], raised):
        text = f"{number} raised by {own} is not {part.own('raised')}, which was not used. Check which is right."
        part.tell(text, "raised", is_warning=True)
    part.values["raising"] = factor


def _samples(part: Part) -> Integers:
    """A number for each haul, or for each of its parts that may have been sampled on its own."""
    columns = [*part.splits["sex"], *part.pooled, *(at for one, at in part.positions.items() if one == "subsample")]
    rows = np.column_stack([part.values["haul"], *map(part.codes, columns)])
    return np.unique(rows, axis=0, return_inverse=True)[1].ravel()


def _is_even(values: Floats, groups: Integers, slack: Floats | float = 0) -> bool:
    known = np.isfinite(values)
    means = np.bincount(groups, np.where(known, values, 0)) / np.maximum(np.bincount(groups, known), 1)
    return not np.any(np.abs(values - means[groups]) > slack + 1e-9 * means[groups])


def _is_of_the_haul(part: Part, values: Floats) -> bool:
    groups = _samples(part)
    return len(part) > 2 * len(set(groups.tolist())) and _is_even(values, groups)


def _by_raised(part: Part) -> None:
    own, number = part.own("raised"), part.own("number")
    raised, measured, groups = part.values["raised"], part.values["number"], _samples(part)
    if is_whole := _is_of_the_haul(part, raised):
        if _is_even(raised, hauls := np.unique(part.values["haul"], return_inverse=True)[1]):
            groups = hauls
        measured = np.bincount(groups, np.nan_to_num(measured))[groups]
    divisor = np.where(measured > 0, measured, np.nan)
    factor = raised / divisor
    is_plain = _RAISED.search(" ".join(words_of(own)))
    is_even = _is_even(factor, groups, AGREEMENT * factor + 1 / divisor)
    if np.any(factor < 1 - AGREEMENT) or np.any((raised > 0) & ~(measured > 0)) or not (is_plain or is_even):
        text = f"{own} is not {number} times a raising factor. If it is the fish caught at each length, write under "
        _refuse(part, "raised", f"{text}columns: {own} = number; {number} = nothing. If {number} is: {own} = nothing.")
    elif np.any(factor > 1):
        part.values["raising"] = factor
        text = f"{own} is taken for all the fish caught {'in the haul' if is_whole else 'at that length'}, and {number}"
        part.tell(f"{text} is raised to it. If not, write under columns: {own} = nothing.", "raised", is_warning=True)


def _by_weights(part: Part) -> None:
    sample, catch, number = map(part.own, ("sample_weight", "catch_weight", "number"))
    if _RAISED.search(" ".join(words_of(number))):
        return
    weighed, caught, groups = part.values["sample_weight"], part.values["catch_weight"], _samples(part)
    factor = caught / np.where(weighed > 0, weighed, np.nan)
    cure = f"If {number} is all that was caught, write under columns: {catch} = nothing."
    is_alike = ("sample_weight" in part.units) == ("catch_weight" in part.units)
    if np.any(factor < 1 - AGREEMENT) or not (is_alike and _is_even(weighed, groups) and _is_even(caught, groups)):
        text = f"{catch} over {sample} may raise the numbers, but is under 1, varies within a haul or lacks a unit."
        _refuse(part, "catch_weight", f"{text} {cure} Otherwise add a column headed raising.")
    elif np.any(factor > 1):
        part.values["raising"] = factor
        part.tell(f"{number} is raised by {catch} over {sample}. {cure}", "catch_weight", is_warning=True)


def _tell_unused(part: Part) -> None:
    harmless = " ".join(lists.HAULS.spellings.values())
    is_raised = bool(np.any(part.values.get("raising", np.ones(1)) > 1))
    weights = [part.positions[one] for one in ("sample_weight", "catch_weight") if one in part.positions]
    subsample = [at for one, at in part.positions.items() if one == "subsample" and "fraction" not in part.values]
    for at in (*part.unknown, *(weights if len(weights) == 1 else ()), *subsample):
        own = part.offer.own_heading(at)
        key = "".join(words_of(own))
        if at in part.offer.picked or _NO_AMOUNT.search(key) or rank(own, harmless, "length") is not None:
            continue
        numbers = _numbers(part, at)
        if at in subsample and ("sampl" not in key or np.any(numbers == 1)):
            continue
        if not np.any((numbers > 0) & (numbers != 1)) or np.array_equal(numbers, part.values["number"]):
            continue
        if _UNMEASURED.search(key) and not is_raised:
            text = (
                f"{own} may be all the fish caught, or those beyond {part.own('number')}. If all, write under columns"
            )
            cure = f"{own} = raised. If not, add the two into one column of numbers. {HOW}"
            part.report.problem(f"{text}: {cure}", part.grid.place(0, at))
        elif not is_raised or at not in weights:
            text = f"{own} holds numbers, and was not used. If it raises the catch, write under columns: {own} = "
            cure = f"raising, fraction or raised. If not: {own} = nothing."
            part.report.warn(text + cure, part.grid.place(0, at))
