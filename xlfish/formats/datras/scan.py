"""One pass over the files, keeping the records of one species and quarter."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from operator import itemgetter

from xlfish.formats.datras import columns, files
from xlfish.formats.datras.blocks import Block, find_blocks
from xlfish.formats.datras.fields import Fields, whole
from xlfish.formats.datras.files import Origins
from xlfish.formats.datras.species import GROUPED, Coding, Species, ungrouped
from xlfish.report import Progress, Report, XlfishError, listing, no_progress

QUARTERS = ("1", "2", "3", "4")
PICKABLE = ("Survey", "Year", "Country", "Ship", "Gear")  # every record has these
Picks = Mapping[str, Sequence[str]]
"""The values to keep, by heading. With no values, all are kept."""


@dataclass
class Scan:
    fields: dict[str, Fields] = field(default_factory=lambda: {kind: Fields(kind) for kind in columns.REQUIRED})
    kinds: set[str] = field(default_factory=set)  # those that have a header
    quarters: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))  # records, by kind
    lacks_aphia: bool = False  # some table has no such column
    repeats: list[str] = field(default_factory=list)  # the places of HL lines that are copies of another


def blocks(paths: Origins, report: Report, progress: Progress = no_progress) -> Iterator[Block]:
    for label, text, named in files.texts(paths, report, progress):
        problems = len(report.problems)
        found = find_blocks(text, label, report)
        if not found and len(report.problems) == problems and (named or label.lower().endswith(".zip")):
            report.warn("No HH, HL or CA records were found in this file.", label)
        yield from found


def scan(paths: Origins, species: Species, quarter: str, picks: Picks, report: Report, progress: Progress) -> Scan:
    found = Scan()
    for block in blocks(paths, report, progress):
        block.check(report)
        found.kinds.add(block.kind)
        found.lacks_aphia |= block.kind != "HH" and "ValidAphiaID" not in block.positions
        found.fields[block.kind].add(
            block, _wanted_rows(block, _rows(block, species, picks), species, quarter, found, report)
        )
    return found


def _holding(block: Block, codes: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    """The rows that may have one of these species codes. Written as 126,436, a code cannot be found as text."""
    columns_at = [block.positions[name] for name in columns.SPECIES if name in block.positions]
    start = replace(block, body=block.body[: block.body.rfind("\n", 0, files.FIRST_BYTES) + 1])
    is_grouped = any(GROUPED.fullmatch(cells[at].strip()) for _, cells in start.rows() for at in columns_at)
    return block.rows(() if is_grouped else list(codes))


def _rows(block: Block, species: Species, picks: Picks) -> Iterator[tuple[int, list[str]]]:
    rows = block.rows() if block.kind == "HH" else _holding(block, species.texts)
    for heading, values in picks.items():
        name = next((name for name in PICKABLE if columns.positions([heading], name)), "")
        if not name:
            raise XlfishError(f"DATRAS records cannot be picked by {heading}, only by {listing(PICKABLE)}.")
        if values and name in block.positions:
            rows = _with_value(rows, block.positions[name], {value.upper() for value in values})
    return rows


def _with_value(rows: Iterable[tuple[int, list[str]]], at: int, values: set[str]) -> Iterator[tuple[int, list[str]]]:
    is_wanted = cache(lambda cell: whole(cell).upper() in values)
    return (row for row in rows if is_wanted(row[1][at]))


def _wanted_rows(
    block: Block, rows: Iterable[tuple[int, list[str]]], species: Species, quarter: str, found: Scan, report: Report
) -> Iterator[tuple[int, list[str]]]:
    at, quarters, is_haul = block.positions["Quarter"], found.quarters[block.kind], block.kind == "HH"
    tidy, coding, matches = cache(whole), coding_reader(block), cache(species.matches)
    seen: set[str] = set()
    for line, cells in rows:
        if not (is_haul or matches(coding(cells))):
            continue
        its_quarter = tidy(cells[at])
        quarters[its_quarter] += 1
        if its_quarter not in QUARTERS:
            report.problem(f'Quarter must be 1 to 4, but found "{cells[at][:40]}". Correct it.', block.place(line))
        elif its_quarter == quarter:
            if block.kind == "HL":
                if (whole_line := ",".join(cells)) in seen:
                    found.repeats.append(block.place(line))
                seen.add(whole_line)
            yield line, cells


def coding_reader(block: Block) -> Callable[[list[str]], Coding]:
    """Reads the species codes from a row of this block."""
    names = [name for name in columns.SPECIES if name in block.positions]
    pick = itemgetter(*(block.positions[name] for name in names), block.positions["Quarter"])

    @cache
    def read(cells: tuple[str, ...]) -> Coding:
        given = dict(zip(names, cells, strict=False))
        valid, code, kind = (ungrouped(whole(given.get(name, ""))).upper() for name in columns.SPECIES)
        return valid, code, "T" if kind == "TRUE" else kind  # R reads a column of T as logical

    return lambda cells: read(pick(cells))


def codings(paths: Origins, progress: Progress, only: str = "") -> Counter[Coding]:
    """The species codes of all HL and CA records, or of one kind only."""
    found: Counter[Coding] = Counter()
    for block in blocks(paths, Report(), progress):
        if only in ("", block.kind):
            found.update(_codings(block, ()))
    return found


def first_codings(paths: Origins, code: str) -> set[Coding]:
    """Those of the first table that gives this code a ValidAphiaID."""
    for block in blocks(paths, Report()):
        if found := {coding for coding in _codings(block, [code]) if coding[0] and code in coding}:
            return found
    return set()


def _codings(block: Block, containing: Sequence[str]) -> Iterable[Coding]:
    return () if block.kind == "HH" else map(coding_reader(block), map(itemgetter(1), _holding(block, containing)))


def years_with_lengths(paths: Origins, quarter: str, progress: Progress) -> set[str]:
    """Those with an HL record of any species."""
    found: set[tuple[str, str]] = set()
    for block in blocks(paths, Report(), progress):
        if block.kind == "HL":
            pick = itemgetter(block.positions["Year"], block.positions["Quarter"])
            found.update(pick(cells) for _, cells in block.rows())
    return {whole(year) for year, its_quarter in found if whole(its_quarter) == quarter}
