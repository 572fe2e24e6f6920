"""Linking imported lengths and fish to their hauls, each of which needs a name of its own."""

from collections.abc import Sequence
from copy import copy

import numpy as np

from xlfish.formats.datras.fields import whole
from xlfish.kit.importing.lists.joining import refuse_shared, with_prefix
from xlfish.kit.importing.lists.kinds import SEASON
from xlfish.kit.importing.lists.parts import Part, code_of
from xlfish.kit.importing.offers import HOW
from xlfish.methods.survey.data.tables import Texts
from xlfish.report import Report, XlfishError, count, listing
from xlfish.sheets.survey.inputs import lists

_OWN_NAME = "Name only one of the two tables, or add a column such as year that tells their hauls apart."


def link(parts: Sequence[Part]) -> None:
    hauls = [part for part in parts if part.kind is lists.HAULS]
    catches = [part for part in parts if part.kind is not lists.HAULS]
    for part in hauls:
        shared = [other.kind for other in catches if other.offer is part.offer]
        _drop_repeats(part, is_of_catch=bool(shared), may_be_whole=shared == [lists.CATCHES])
    lengths = [part for part in catches if part.kind is not lists.CATCHES]
    for part in (part for part in lengths if "number" in part.values and part.offer in (one.offer for one in hauls)):
        empty = np.isnan(part.values["length_mm"]) & np.isnan(part.values["number"])
        part.tell("A haul with no length and no number caught none: {}.", "haul", empty)
        part.keep(~empty)
    others = [_left_out(part) for part in hauls if part.left_out is not None]
    _name(hauls, others, catches)
    for kind in lists.EVERY_KIND:
        refuse_shared([part for part in parts if part.kind is kind], "haul", _OWN_NAME)
    kept, dropped = ({name for part in some for name in part.values["haul"].tolist()} for some in (hauls, others))
    for part in catches if dropped else ():
        names = part.values["haul"]
        if part.left_out is None and (both := kept & dropped & set(names.tolist())) and not _is_labelled(part):
            raise XlfishError(
                f"Haul {min(both)} is the name of one that was picked and of one that was left out, and nothing here "
                "tells which is meant. Add the column by which the hauls were picked.",
                part.place,
            )
        rows = np.isin(names, sorted(dropped - kept))
        part.tell("Left out {}, of hauls that were not picked.", "haul", rows)
        part.keep(~rows)


def _is_labelled(part: Part) -> bool:
    return any(part.splits[split.name] for split in lists.HAULS.splits)


def _left_out(part: Part) -> Part:
    """The hauls that were not picked, whatever is wrong in them."""
    assert part.left_out is not None
    other = copy(part)
    other.left_out, other.report, other.remarks = ~part.left_out, Report(), []
    other.read()
    return other


def _drop_repeats(part: Part, is_of_catch: bool, may_be_whole: bool) -> None:
    """A table of the catch describes each haul many times. It may be whole if it has a row a haul."""
    if not (is_of_catch or part.splits["species"]):
        return
    columns = [values.astype(str) for values in part.values.values()]
    columns += [part.codes(part.positions[name]) for name in lists.NAMING if name in part.positions]
    rows = zip(*(column.tolist() for column in columns), strict=True)
    first = {row: at for at, row in reversed(list(enumerate(rows)))}
    if len(first) < len(part) or (is_of_catch and not may_be_whole):
        part.keep(np.array(sorted(first.values()), dtype=np.int64))
        text = f"{count(len(part), 'haul')} were taken from a table of their catch. One that caught nothing must have"
        part.tell(f"{text} a row there too, or the index is too high.", "haul", is_warning=True)


def _labels(part: Part, name: str) -> Texts | None:
    if name == "year":
        return years if np.any((years := part.years()) != "") or not len(part) else None
    if name not in part.positions:
        return None
    reading = SEASON.meaning if name == "quarter" else whole
    return part.codes(part.positions[name], lambda cell: reading(code_of(cell)))


def _name(hauls: Sequence[Part], others: Sequence[Part], catches: Sequence[Part]) -> None:
    """Hauls are often numbered afresh on each cruise. What all the tables have is put before the number."""
    towed, taken = [*hauls, *others], list[str]()
    names = [part.values["haul"] for part in (*towed, *catches)]

    def distinct(columns: Sequence[Texts]) -> int:
        return len({name for column in columns[: len(towed)] for name in column.tolist()})

    for name in lists.NAMING:
        if distinct(names) == sum(map(len, towed)):
            break
        labels = [one for part in (*towed, *catches) if (one := _labels(part, name)) is not None]
        if len(labels) == len(names) and distinct(longer := list(map(with_prefix, labels, names))) > distinct(names):
            names, taken = longer, [name, *taken]
    for part, own in zip((*towed, *catches), names, strict=True):
        part.values["haul"] = own
        if taken and part in hauls:
            part.tell(f"{part.own('haul')} alone does not name a haul, so {listing(taken)} was put before it.", "haul")
    for part in hauls:
        _refuse_repeats(part)
    for part in catches:
        _refuse_other_years(part, hauls)


def _refuse_repeats(part: Part) -> None:
    first: dict[str, int] = {}
    repeats = [
        row for row, name in enumerate(part.values["haul"].tolist()) if name and first.setdefault(name, row) != row
    ]
    if repeats:
        name = part.values["haul"][repeats[0]]
        part.report.problem(
            f"{part.own('haul')} was taken for the haul's name, but {name} is also at "
            f"{part.columns.place(first[name], 'haul')}, and {count(len(repeats), 'row')} in all repeat a name. Remove "
            "them if they are copies. Otherwise give the hauls, the lengths and the fish a column that tells them "
            f"apart, such as year or cruise; or name another column as haul, under columns. {HOW}",
            part.columns.place(repeats[0], "haul"),
        )


def _refuse_other_years(part: Part, hauls: Sequence[Part]) -> None:
    """The catch of haul 1 in a year whose hauls are not given is not that of haul 1 in a year whose are."""
    if "year" not in part.positions or part.report.problems:
        return
    year_of = {
        name: year
        for one in hauls
        for name, year in zip(one.values["haul"].tolist(), one.years().tolist(), strict=True)
    }
    pairs = zip(part.values["haul"].tolist(), part.years().tolist(), strict=True)
    for row, (name, year) in enumerate(pairs):
        if year and year_of.get(name, year) not in (year, ""):
            text = f"Haul {name} is of {year} here, but of {year_of[name]} among the hauls. Correct the year, or add "
            part.report.problem(f"{text}the hauls of {year}.", part.columns.place(row, "haul"))
            return
