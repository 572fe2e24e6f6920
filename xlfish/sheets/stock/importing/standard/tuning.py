"""The fleets of a Lowestoft folder's tuning files as a stock's surveys."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from xlfish.formats.lowestoft import Fleet, read_fleets
from xlfish.formats.lowestoft_roles import name_of
from xlfish.formats.lowestoft_set import SURVEY_NAMES, Member
from xlfish.kit.importing.offers import HOW
from xlfish.report import Report, XlfishError, listing
from xlfish.sheets.stock.importing.sizing import squeezed
from xlfish.sheets.stock.importing.standard.pieces import NO_AGE, Declared, Piece, Pieces


class _File(NamedTuple):
    member: Member
    fleets: list[tuple[Fleet, Piece]]  # but those that the user has declined
    remarks: Report

    @property
    def is_chosen(self) -> bool:
        return any(piece.is_chosen for _, piece in self.fleets)


def _rank(member: Member) -> tuple[bool, bool, bool, frozenset[str]]:
    name = name_of(member.file.label)
    return not member.file.is_named, not member.position, name.is_backup, name.rest - {*SURVEY_NAMES}


def take(members: Sequence[Member], ages: range | None, pieces: Pieces) -> None:
    """Several files may each have their own surveys. One that repeats a better file's is a copy."""
    tuning = [member for member in members if member.kind == "fleets"]
    tuning.sort(key=lambda member: (*_rank(member)[:3], len(_rank(member)[3])))
    files = [found for member in tuning if (found := _read(member, tuning[0], pieces))]
    kept: list[_File] = []
    for file in sorted(files, key=lambda file: not file.is_chosen):
        if why := _why_spare(file, kept):
            for _, piece in file.fleets:
                piece.why, piece.expected = why, None
            tell = pieces.report.note if "index file" in why else pieces.report.warn
            tell(f"Passed over. {why}", file.member.file.label)
            continue
        kept.append(file)
        pieces.report.extend(file.remarks)
        taken = [name for fleet, piece in file.fleets if (name := _take_fleet(fleet, piece, file.member, ages, pieces))]
        pieces.report.note(f"Taken as the surveys: {listing(taken, 20) or 'none'}.", file.member.file.label)


def _read(member: Member, best: Member, pieces: Pieces) -> _File | None:
    label, remarks = member.file.label, Report()
    try:
        fleets = read_fleets(member.text, label, remarks)
    except XlfishError as error:
        piece = pieces.new(label, "", error.text)
        piece.expected = pieces.names.survey
        if piece.is_chosen or not (piece.choice or _is_spare(member, best)):
            raise
        pieces.pass_over(piece, f"It cannot be read as surveys. {error}", True)
        return None
    found, places = [], set()
    for number, fleet in enumerate(fleets, 1):
        place = f"{label}#{fleet.name}" if PurePath(label).suffix else label
        place += f" ({number})" if place.casefold() in places and place != label else ""
        places.add(place.casefold())
        piece = pieces.new(place, fleet.name, "It is a fleet of a tuning file.")
        if member.file.picks and not any(str(pick).casefold() == place.casefold() for pick in member.file.picks):
            piece.why = "Other fleets of this file were named."
        elif not piece.is_declined:
            piece.expected = pieces.names.survey if fleet.ages else pieces.names.biomass_index
            found.append((fleet, piece))
    if member.file.picks and not found:
        raise XlfishError(
            f"{member.file.picks[0]} is no fleet of this file. It has {listing([one.name for one in fleets], 20)}."
        )
    return _File(member, found, remarks) if found else None


def _is_spare(member: Member, best: Member) -> bool:
    own, other = _rank(member), _rank(best)
    return not (member.file.is_named or member.position) and (own[:3] > other[:3] or own[3] > other[3])


def _why_spare(file: _File, kept: Sequence[_File]) -> str:
    member = file.member
    if kept and not (member.file.is_named or member.position or file.is_chosen):
        if any(other.member.position for other in kept):
            return "The index file does not list it."
        if name_of(member.file.label).is_backup:
            return f"It is named like a backup, and {kept[0].member.file.label} was taken."
    for other in kept:
        pairs = [(*one, *two) for one in file.fleets for two in other.fleets]
        if not (same := [pair[0].name for pair in pairs if _is_same_survey(*pair)]):
            continue
        label, is_worse = other.member.file.label, _rank(member)[:3] > _rank(other.member)[:3]
        is_worse |= other.is_chosen or _rank(member)[3] > _rank(other.member)[3] or member.text == other.member.text
        if is_worse and not file.is_chosen:
            return f"It repeats {listing(same)} of {label}, which was taken."
        raise XlfishError(
            f"This tuning file has {listing(same)}, and so has {label}. Keep one of each, by writing nothing "
            f"under the taken_for of the other. {HOW}",
            member.file.label,
        )
    return ""


def _is_same_survey(one: Fleet, piece: Piece, other: Fleet, other_piece: Piece) -> bool:
    if (
        squeezed(piece.title) == squeezed(other_piece.title)
        and one.season == other.season
        and {*one.years} & {*other.years}
    ):
        return bool({*(one.ages or [NO_AGE])} & {*(other.ages or [NO_AGE])})
    return one.years == other.years and np.array_equal(one.values, other.values, equal_nan=True)


def _take_fleet(fleet: Fleet, piece: Piece, member: Member, ages: range | None, pieces: Pieces) -> str:
    """Returns its name, if it is used."""
    names = pieces.names
    allowed = [names.survey] if fleet.ages else []
    allowed += [names.biomass_index] if fleet.values.shape[1] == 1 else []
    if not (table := pieces.chosen_table(piece, allowed[0], allowed)):
        return ""
    cells = {
        (year, age): (value, f"{member.file.label}, line {line}")
        for year, line, row in zip(fleet.years, fleet.lines, fleet.values.tolist(), strict=True)
        for age, value in zip(fleet.ages if fleet.ages and table.by_age else [NO_AGE], row, strict=True)
        if np.isfinite(value)
    }
    if not any(value for (_, age), (value, _) in cells.items() if pieces.may_need(age, ages)):
        pieces.pass_over(piece, f"{fleet.name} has no index above zero at the ages of the catch.", True)
        return ""
    name = pieces.survey_name(piece.title, member.file.label)
    source = pieces.add(table, cells, [piece], None, name)
    source.survey = name, {"time": sum(fleet.season) / 2, **({"measures": fleet.measures} if fleet.measures else {})}
    if fleet.measures and " mm " in fleet.name:
        text = f"{name} is of a range of lengths. Give it the ages that those are of, in {names.surveys.name}."
        pieces.report.warn(text, member.file.label)
    source.declared = Declared(fleet.years, fleet.ages if table.by_age else None)
    return name
