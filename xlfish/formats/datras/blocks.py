"""The tables that follow one another in an exchange file.

Few of a file's lines are of the species wanted, so they are found as text before any is split.
"""

import csv
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import compress, repeat
from operator import contains

from xlfish.formats.datras import columns
from xlfish.report import Report, XlfishError, count, listing

_SEPARATORS = ",;\t|"
_QUOTED = re.compile(r'"[^"]*"')
_HEADING = re.compile(rb"haul[ _.\-]*n(?:o|umber)\b")


@dataclass(frozen=True)
class Block:
    kind: str  # HH, HL or CA
    label: str
    separator: str
    width: int  # of the header
    positions: dict[str, int]
    first_line: int  # of the body, counted from 1
    body: str
    short: int  # the values in a line, where all lines have fewer than the header; else the width

    def place(self, line: int) -> str:
        return f"{self.label}, line {line}"

    def rows(self, containing: Collection[str] = ()) -> Iterator[tuple[int, list[str]]]:
        """The number and cells of each full line; of those only that hold one of these texts, if any are given."""
        separator, width = self.separator, self.short
        for number, line in self._lines(containing):
            cells = _split(line, separator, self.place(number)) if '"' in line else line.split(separator)
            if len(cells) >= width and (cells[1].strip() or not _is_remark(cells, self.kind)):
                yield number, cells

    def check(self, report: Report) -> None:
        """A line with too few or too many values has them under the wrong headings, the species' code too."""
        body, separator = self.body, self.separator
        others = bytes(code for code in range(256) if chr(code) not in f'{separator}\n"')
        outline = body.encode(errors="replace").translate(None, others)
        expected = f"{separator * (self.short - 1)}\n".encode()
        if self.short < self.width:
            report.warn(
                f"The {self.kind} lines have {self.short} values under {self.width} headings, as some downloads do. "
                "The missing values are taken to come after every column that is used.",
                self.place(self.first_line),
            )
        if outline == expected * (len(outline) // len(expected)):
            return
        for number, line in self._lines(()):
            cells = _split(line, separator, self.place(number))
            if _is_remark(cells, self.kind):
                if remark := "".join(cells).strip():
                    report.note(f'A line with only the text "{remark[:40]}" was passed over.', self.place(number))
            elif self.short != len(cells) < self.width or any(cell.strip() for cell in cells[self.width :]):
                report.problem(
                    f"This line has {count(len(cells), 'value')} under {count(self.width, 'heading')}. The file "
                    "is cut short or has a stray separator. Mend the line, or download the file again.",
                    self.place(number),
                )

    def _lines(self, containing: Collection[str]) -> Iterator[tuple[int, str]]:
        lines = self.body.split("\n")
        if not containing:
            return enumerate(lines, self.first_line)
        found: set[int] = set()
        for wanted in containing:
            found.update(compress(range(len(lines)), map(contains, lines, repeat(wanted))))
        return ((self.first_line + index, lines[index]) for index in sorted(found))


def find_blocks(text: str, label: str, report: Report) -> list[Block]:
    """Every table's header has the haul number, which is how it is found."""
    text = text if text.endswith("\n") else text + "\n"
    lower = text.encode("ascii", errors="replace").lower()  # a byte for each character
    starts = sorted({lower.rfind(b"\n", 0, match.start()) + 1 for match in _HEADING.finditer(lower)})
    blocks, line, counted = [], 1, 0
    for start, end in zip(starts, [*starts[1:], len(text)], strict=False):
        line, counted = line + text.count("\n", counted, start), start
        place, body_start = f"{label}, line {line}", text.index("\n", start) + 1
        header, body = text[start : body_start - 1], text[body_start:end]
        separator = max(_SEPARATORS, key=header.count)
        headings = _split(header, separator, place)
        while headings and not headings[-1].strip():
            headings.pop()
        kind = columns.record_type(headings, _split(body[: body.find("\n") + 1].strip("\n"), separator, place))
        if kind is None:
            report.note("This table is not of HH, HL or CA records, and was passed over.", place)
        elif positions := _positions(kind, headings, place, report):
            short = _short_width(headings, positions, body, separator)
            blocks.append(Block(kind, label, separator, len(headings), positions, line + 1, body, short))
    return blocks


def _short_width(headings: list[str], positions: dict[str, int], body: str, separator: str) -> int:
    """ICES' download lists two late headings for which its lines have no value.

    Other headings may lack values only if all lines are alike, since one short line may have lost a value anywhere.
    """

    def size(line: str) -> int:
        return _QUOTED.sub("", line).count(separator) + 1

    first, last_used = size(body[: body.find("\n", 1)]), max(positions.values())
    unfilled = [at for name in columns.UNFILLED for at in columns.positions(headings, name)]
    if not last_used < first < len(headings) or min(unfilled, default=first) < last_used:
        return len(headings)
    sizes = [size(line) for line in body.split("\n") if line.strip(f"{separator} ")]
    is_known = first == len(headings) - len(unfilled)
    return first if is_known or (len(sizes) > 1 and set(sizes) == {first}) else len(headings)


def _positions(kind: str, headings: list[str], place: str, report: Report) -> dict[str, int]:
    found = {name: columns.positions(headings, name) for name in columns.REQUIRED[kind] + columns.OPTIONAL[kind]}
    absent = [name for name in columns.REQUIRED[kind] if not found[name]]
    if kind != "HH" and not found["ValidAphiaID"] and not found["SpecCode"]:
        absent.append("ValidAphiaID")
    if absent:
        report.problem(f"The {kind} records have no column headed {listing(absent)}. Restore it.", place)
    if twice := [name for name, positions in found.items() if len(positions) > 1]:
        report.problem(f"The {kind} records have two columns for {listing(twice)}. Remove one.", place)
    return {} if absent or twice else {name: positions[0] for name, positions in found.items() if positions}


def _is_remark(cells: list[str], kind: str) -> bool:
    """An empty line, or one with a single text that is not the beginning of a record."""
    filled = [cell.strip().upper() for cell in cells if cell.strip()]
    return not filled or (len(filled) == 1 and not kind.startswith(filled[0]))


def _split(line: str, separator: str, place: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error as error:
        raise XlfishError(f"This line cannot be split ({error}). Look for a stray quote.", place) from error
