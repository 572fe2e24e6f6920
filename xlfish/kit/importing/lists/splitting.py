"""Picking the rows of one species, quarter or stock, and refusing to pool several unasked."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from xlfish.book.layout import Value
from xlfish.cells import Cell, column_of
from xlfish.formats.columns import Columns
from xlfish.kinds import Text
from xlfish.kit.importing.choices import ALL, plain
from xlfish.kit.importing.lists.headings import rank
from xlfish.kit.importing.lists.kinds import ListKind, Split
from xlfish.kit.importing.lists.parts import Part, code_of
from xlfish.kit.importing.offers import HOW
from xlfish.kit.importing.sources import Sources
from xlfish.report import Report, XlfishError, count, listing


class Setting(NamedTuple):
    """One that picks rows."""

    value: Value
    text: str  # blank if it is not set


class _Labels(NamedTuple):
    """What one column says of a part's rows, or its title of all of them."""

    part: Part
    at: int | None
    found: dict[str, str]  # as first written, by meaning

    @property
    def where(self) -> str:
        return "its title or name" if self.at is None else f"the column {self.part.offer.own_heading(self.at)}"


def _labels(part: Part, at: int, split: Split) -> _Labels:
    cells = part.cells(at) if part.left_out is None else compress(part.cells(at), ~part.left_out)
    found: dict[str, str] = {}
    for text in filter(None, map(code_of, dict.fromkeys(cells))):
        found.setdefault(split.meaning(text), text)
    return _Labels(part, at, found)


def _all_labels(part: Part, split: Split) -> list[_Labels]:
    if columns := [labels for at in part.splits[split.name] if (labels := _labels(part, at, split)).found]:
        return columns
    named = (
        next(filter(None, map(split.in_title, part.given_title or part.titles)), ())
        if split in part.kind.splits or (part.kind.is_needed and _follows(part, split))
        else ()
    )
    found = {split.meaning(text): text for text in named}
    return [_Labels(part, None, found)] if len(found) == 1 else []


def labels_kept(part: Part, split: Split) -> list[tuple[int | None, dict[str, str]]]:
    """Each column of the split, or None for the title, with the texts of the rows that are left, by their meaning."""
    return [(labels.at, labels.found) for labels in _all_labels(part, split)]


def pick_rows(
    parts: Sequence[Part], splits: Sequence[Split], sources: Sources, settings: Mapping[str, Setting] = {}
) -> set[str]:
    """What is picked in one table is picked in all. Returns the splits whose setting was applied."""
    for part in parts:
        for at in part.offer.picked.keys() - {at for some in part.splits.values() for at in some}:
            _pick_own(part, at, Split("", ""))
    applied = set()
    for split in splits:
        setting, picks = settings.get(split.name), set()
        chosen = [part for part in parts if part.offer.picked.keys() & part.splits[split.name]]
        for part in chosen:
            for at in part.offer.picked.keys() & part.splits[split.name]:
                picks |= _pick_own(part, at, split) if _follows(part, split) else set()
        wanted = {split.meaning(setting.text)} if setting and setting.text else set()
        if ALL not in picks and wanted and picks - wanted and all(map(split.is_known, picks | wanted)):
            assert setting
            text = f"{setting.value.name} is {setting.text}, but another {split.name} is picked under rows. Clear one."
            raise XlfishError(text, chosen[0].place)
        others = [part for part in parts if part not in chosen and _follows(part, split)]
        for part in parts if ALL in picks or len(picks) > 1 else ():
            part.pooled += part.splits[split.name]
        if ALL in picks and not (wanted and others):
            continue
        if wanted := wanted | (picks - {ALL}):
            applied |= {split.name} if _pick(others, split, wanted, sources, setting) or chosen else set()
        else:
            _refuse_pooling(others, split, sources, setting)
    sources.report.raise_problems()
    return {name for name in applied if name in settings and settings[name].text}


def _follows(part: Part, split: Split) -> bool:
    """Hauls are wanted whatever species they caught."""
    return split.name not in part.kind.whatever


def _pick_own(part: Part, at: int, split: Split) -> set[str]:
    labels, (typed, *values) = _labels(part, at, split), part.offer.picked[at]
    if plain(typed) == ALL and ALL not in labels.found:
        return {ALL}
    wanted = {split.meaning(value): value for value in ([typed] if split.meaning(typed) in labels.found else values)}
    if absent := [value for meaning, value in wanted.items() if meaning not in labels.found]:
        text = f"No row of {part.place} has {absent[0]} in {labels.where}. It has {_listed([labels])}."
        raise XlfishError(text, part.offer.choice.origin if part.offer.choice else "")
    _keep(labels, split, wanted)
    return set(wanted)


def _listed(some: Sequence[_Labels]) -> str:
    return listing(_values(some), 12)


def _values(some: Sequence[_Labels]) -> list[str]:
    return sorted({meaning: text for labels in some for meaning, text in labels.found.items()}.values())


def _keep(labels: _Labels, split: Split, wanted: Collection[str]) -> None:
    part, others = labels.part, [text for meaning, text in labels.found.items() if meaning not in wanted]
    part.picked_by |= {labels.at} if labels.at is not None else set()
    if not others:
        return
    cells: list[Cell] = [others[0]] * (len(part.grid.rows) - 1) if labels.at is None else part.cells(labels.at)
    meanings = {cell: split.meaning(code_of(cell)) for cell in set(cells)}
    rows = np.array([meanings[cell] not in wanted for cell in cells], dtype=bool)
    part.leave_out(rows)
    text = f"Left out {count(int(rows.sum()), 'row')} with {listing(sorted(others))} in {labels.where}."
    part.report.note(text, part.place)
    part.remarks.append(text)
    blank = [row for row, cell in enumerate(cells, 1) if not meanings[cell] and any(part.grid.rows[row])]
    if blank and labels.at is not None:
        text = f"{labels.where.capitalize()} is blank in {count(len(blank), 'row')}, the first here"
        if 2 * len(blank) > len(cells):
            part.report.problem(f"{text}. Fill it in on every row.", part.grid.place(blank[0], labels.at))
        else:
            part.report.warn(f"{text}. They were left out.", part.grid.place(blank[0], labels.at))


def _pick(parts: Sequence[Part], split: Split, wanted: set[str], sources: Sources, setting: Setting | None) -> bool:
    """Whether any table says which it holds."""
    found = [  # of a code and a name, the one that has what is wanted
        max(some, key=lambda labels: (bool(wanted & labels.found.keys()), len(labels.found)))
        for part in parts
        if (some := _all_labels(part, split))
    ]
    asked = setting.text if setting and setting.text else listing(sorted(wanted))
    for table in dict.fromkeys(labels.part.kind.table for labels in found):
        own = [labels for labels in found if labels.part.kind.table == table]
        present = {meaning for labels in own for meaning in labels.found}
        if wanted & present:
            for labels in own:
                _keep(labels, split, wanted)
                if not wanted & labels.found.keys() and not all(map(split.is_known, labels.found)):
                    text = f"No row has {asked} in {labels.where}, which has {_listed([labels])}. None was read."
                    sources.report.warn(text, labels.part.place)
        elif len(present) > 1 or all(_is_other(split, min(present), one) for one in wanted):
            if setting:
                sources.ask(setting.value, _values(own))
            cure = f"Set {setting.value.name} to one of these" if setting else "Pick one of these under rows"
            text = f"No row has {split.name} {asked}: {own[0].where} has {_listed(own)}. {cure}, or name other files."
            raise XlfishError(text, own[0].part.place)
        else:
            text = f"{split.name.capitalize()} {_listed(own)}, in {own[0].where}, is taken to be {asked}. Check it."
            sources.report.warn(text, own[0].part.place)
    if several := [labels for labels in found if len(labels.found) > 1]:
        for part in parts:
            if split in part.kind.splits and part not in (labels.part for labels in found):
                text = f"This does not say its {split.name}, and {several[0].part.place} has several."
                sources.report.warn(f"{text} All its rows are taken to be {asked}. Check that they are.", part.place)
    return bool(found)


def _is_other(split: Split, one: str, other: str) -> bool:
    if split.is_known(one) or split.is_known(other):
        return split.is_known(one) and split.is_known(other)
    return one.isdigit() and other.isdigit()


def _refuse_pooling(parts: Sequence[Part], split: Split, sources: Sources, setting: Setting | None) -> None:
    found = [some for part in parts if (some := _all_labels(part, split))]
    found = [some for some in found if split in some[0].part.kind.splits or some[0].at is None]
    main = [max(some, key=lambda labels: (len(labels.found), sum(map(split.is_known, labels.found)))) for some in found]
    groups = [[labels for labels in main if labels.part.kind is one.part.kind] for one in main]
    groups.append([labels for labels in main if all(map(split.is_known, labels.found))])
    for group in groups:
        meanings = {meaning for labels in group for meaning in labels.found}
        if not split.is_split(meanings) or (split.may_go_by_year and _goes_by_year(group)):
            continue
        first = max(group, key=lambda labels: len(labels.found))
        places = [labels.part.place for labels in group if labels.found.keys() != first.found.keys()]
        text = f"{first.where[0].upper()}{first.where[1:]} has {_listed([first])}"
        text += f", and with {listing(places, 3)} there are {_listed(group)}" if places else ""
        if first.at is None:
            cure = "Name only the tables to read; or, to pool them, give them all one title."
        else:
            heading = first.part.offer.own_heading(first.at)
            best = [text for meaning, text in first.found.items() if re.fullmatch(split.best, meaning)]
            cure = f"Write under rows: {heading} = {(best or _values([first]))[0]}"
            cure += f"; or, to pool them, {heading} = {ALL}." if split.may_pool else "."
        if setting and (isinstance(setting.value.kind, Text) or all(map(split.is_known, meanings))):
            sources.ask(setting.value, _values(group) if isinstance(setting.value.kind, Text) else sorted(meanings))
            cure = f"Choose one with --set {setting.value.name}=... Or: {cure[0].lower()}{cure[1:]}"
        sources.report.problem(f"{text}. These are not pooled unasked. {cure} {HOW}", first.part.place)
        return
    for labels in (labels for labels in main if labels.at is None):
        silent = [part for part in parts if part.kind is labels.part.kind and not _all_labels(part, split)]
        if silent and not re.fullmatch(split.best, min(labels.found)):
            text = f"Its title or name says {split.name} {_listed([labels])}, and {silent[0].place} says none."
            sources.report.warn(f"{text} They are pooled. If they differ, name only one.", labels.part.place)
            return


def _goes_by_year(group: Sequence[_Labels]) -> bool:
    """Whether each year has one value, and each value one year."""
    pairs: set[tuple[str, str]] = set()
    for part, at, _ in group:
        assert at is not None
        codes = part.cells(at)
        years = part.cells(part.positions["year"]) if "year" in part.positions else [part.title_year] * len(codes)
        rows = zip(years, codes, strict=True)
        kept = set(rows if part.left_out is None else compress(rows, ~part.left_out))
        pairs |= {(code_of(year), code_of(code)) for year, code in kept if code_of(code)}
    return len(pairs) == len(dict(pairs)) == len({code for _, code in pairs})


def warn_of_pooling(columns: Columns, kind: ListKind, report: Report) -> None:
    """On a run, of a column that has been put into one of our tables."""
    grid = columns.grid
    for at, cell in enumerate(grid.rows[0] if columns.ignored else ()):
        for split in (one for one in kind.splits if at not in columns.positions.values() and not one.may_go_by_year):
            if rank(code_of(cell), split.spellings) is not None:
                texts = filter(None, map(code_of, set(column_of(grid.rows[1:], at))))
                if split.is_split(found := {split.meaning(text): text for text in texts}):
                    text = f"The column {code_of(cell)} has {listing(sorted(found.values()))}, and all are pooled."
                    report.warn(f"{text} Keep only the rows that you want.", grid.place(0, at))
