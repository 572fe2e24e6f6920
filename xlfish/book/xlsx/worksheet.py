"""One sheet's XML. Rows are parsed when first needed, and untouched rows are written back as found."""

import re
from collections.abc import Callable, Collection, Iterator
from functools import cache, cached_property, partial
from itertools import chain, pairwise
from types import NoneType
from typing import NamedTuple

from xlfish.book.xlsx.plain_rows import FARTHEST, MANY, Values, row_pattern
from xlfish.book.xlsx.row_heights import RowFitter
from xlfish.book.xlsx.shared_strings import SharedStrings
from xlfish.book.xlsx.text import attributes, elements, escape, fitting, rich_text, unescape, unselected
from xlfish.cells import UNCALCULATED, Area, Cell, CellError, Rows, as_text, column_letters, column_number

_ROW = re.compile(r"<row([^>]*+)>")
_CELL = re.compile(r"<c\b(?: r=\"([A-Z]+)\d+\")?([^>/]*+)(?:/>|>((?:[^<]++|<(?!/c>))*+)</c>)")
_FORMULA = re.compile(r"<f\b([^>]*?)(?:/>|>([^<]*)</f>)")
_VALUE = re.compile(r"<v(?:\s[^>]*)?(?<!/)>([^<]*)</v>")
_TYPE = re.compile(r"""\st\s*=\s*["'](\w+)["']""")
_ABOUT_VALUE = re.compile(r"""\s(?:t|vm)\s*=\s*["']\w*["']""")
_ADDRESS = re.compile(r"""\sr\s*=\s*["']([A-Z]*)(\d+)["']""")
_SPANS = re.compile(r"""\sspans\s*=\s*["'][^"']*["']""")
_STYLED = re.compile(r"\ss\s*=")
_STYLE = re.compile(r"""\ss\s*=\s*["'](\d+)""")
_HEIGHT = re.compile(r"""\sht\s*=\s*["'][^"']*["']""")
_NUMBER = re.compile(r"<v>[^<]*</v>")
_CONTENTS = {float: "><v>%r</v>", str: ' t="inlineStr"><is><t xml:space="preserve">%s</t></is>'}
_SHARED = _CONTENTS | {str: ' t="s"><v>%s</v>'}
_PLAIN = re.compile(
    r'<c r="([A-Z]++)\d++"(?: s="\d++")?+'
    r'(?:(?: t="(?:(s)|n)")?+><v>([^<]++)</v>| t="inlineStr"><is><t xml:space="preserve">([^<]++)</t></is>)</c>'
)

LONG = 10_000  # rows of an area, past which its cells would take too much memory to keep

RawCell = tuple[str, str]  # its attributes other than the address, and its content


class Formula(NamedTuple):
    text: str
    area: Area  # more than one cell for an array formula
    is_array: bool
    shift: tuple[int, int]  # rows and columns from the cell for which a shared formula's text was written


class Worksheet:
    def __init__(self, name: str, xml: str, shared_strings: Callable[[], SharedStrings]) -> None:
        self.name, self.changed = name, False
        self._shared_strings = shared_strings
        start = xml.index("<sheetData")
        inside = xml.index(">", start) + 1
        end = inside if xml[inside - 2] == "/" else xml.rindex("</sheetData>")
        self._head, self._tail = xml[:start], xml[end:].removeprefix("</sheetData>")
        self._tags: dict[int, str] = {}
        self._rows: dict[int, str | dict[int, RawCell]] = {}
        self._known: dict[int, dict[range, list[Cell]]] = {}  # values already read, by row and columns
        self._known_long: dict[range, dict[int, tuple[Cell, ...]]] = {}  # likewise, by columns and row
        row = 0
        # Each row is cut straight from the whole, since a long sheet is 40 MB.
        for this, after in pairwise(chain(_ROW.finditer(xml, inside, end), [None])):
            assert this
            if (tag := this[1]) == f' r="{row + 1}"':  # as most are
                row, tag = row + 1, ""
            else:
                row = int(address[2]) if (address := _ADDRESS.search(tag)) else row + 1
            self._tags[row] = tag.removesuffix("/")
            self._rows[row] = xml[this.end() : max(xml.rfind("</row>", this.end(), after.start() if after else end), 0)]

    @property
    def is_protected(self) -> bool:
        return any(tag.get("sheet") in ("1", "true") for tag, _ in elements("sheetProtection", self._tail))

    def unselect(self) -> None:
        self.changed, self._head = True, unselected(self._head)

    def _cells(self, row: int) -> dict[int, RawCell]:
        content = self._rows.get(row, {})
        if isinstance(content, str):
            cells, column = {}, 0
            for letters, tag, inner in _CELL.findall(content):
                if not letters and (address := _ADDRESS.search(tag)):
                    letters, tag = address[1], tag.replace(address[0], "")
                column = column_number(letters) if letters else column + 1
                cells[column] = (tag, inner)
            self._rows[row] = content = cells
        return content

    def value(self, row: int, column: int) -> Cell:
        """What the cell holds; for a formula, its stored result."""
        tag, inner = self._cells(row).get(column, ("", ""))
        if not inner:
            return None
        kind = match[1] if (match := _TYPE.search(tag)) else "n"
        if kind == "inlineStr":
            return rich_text(inner) or None
        stored = _VALUE.search(inner)
        if kind == "str" and "<v" in inner:
            return (unescape(stored[1]) or None) if stored else None
        if not stored or not stored[1]:
            return UNCALCULATED if "<f" in inner else None
        if kind == "n":
            return float(stored[1])
        if kind == "s":
            return self._shared_strings().texts[int(stored[1])] or None
        if kind == "b":
            return stored[1] in ("1", "true")
        return CellError(stored[1]) if kind == "e" else stored[1]

    def values(self, area: Area) -> list[list[Cell]]:
        if area.height < MANY or area.columns[-1] > FARTHEST:
            return self._values_by_row(area)
        known = self._known_long.setdefault(area.columns, {})
        match, value = (
            row_pattern(area.columns, False).fullmatch,
            Values(lambda: self._shared_strings().texts).__getitem__,
        )
        for row in area.rows:
            if row not in known:
                if isinstance(content := self._rows.get(row, ""), str) and (found := match(content)):
                    known[row] = tuple(map(value, found.groups()))
                else:
                    known[row] = tuple(self._values_by_row(area._replace(row=row, height=1), is_kept=False)[0])
        return list(map(list, map(known.__getitem__, area.rows)))

    def _values_by_row(self, area: Area, is_kept: bool = True) -> list[list[Cell]]:
        rows, columns = [], area.columns
        letters = [column_letters(column) for column in columns]
        for row in area.rows:
            known = self._known.setdefault(row, {}) if is_kept and area.height < LONG else {}
            if columns not in known:
                if (plain := self._plain_values(row)) is not None:
                    known[columns] = list(map(plain.get, letters))
                else:
                    cells = self._cells(row)
                    known[columns] = [self.value(row, at) if at in cells else None for at in columns]
            rows.append(known[columns].copy())
        return rows

    def _plain_values(self, row: int) -> dict[str, Cell] | None:
        """By column letters, if the row has only numbers and plain text."""
        content = self._rows.get(row)
        if not isinstance(content, str) or "<f" in content:
            return None
        found = _PLAIN.findall(content)
        if len(found) != content.count("</c>"):
            return None
        texts = self._shared_strings().texts if 't="s"' in content else ()
        return {
            letters: unescape(inline) if inline else (texts[int(stored)] or None) if is_shared else float(stored)
            for letters, is_shared, stored, inline in found
        }

    def formula_cells(self, area: Area) -> list[Area]:
        """The cells of an area that hold a formula or a part of an array formula's result."""
        by_row, columns = self._formula_columns, area.columns
        rows = sorted(filter(area.rows.__contains__, by_row)) if area.height > len(by_row) else area.rows
        return [Area(self.name, row, column) for row in rows for column in by_row.get(row, ()) if column in columns]

    @cached_property
    def _formula_columns(self) -> dict[int, list[int]]:
        by_row: dict[int, list[int]] = {}
        for (row, column), formula in self.formulas.items():
            if not formula.is_array:
                by_row.setdefault(row, []).append(column)
            else:
                for covered in formula.area.rows:
                    by_row.setdefault(covered, []).extend(formula.area.columns)
        return by_row

    @cached_property
    def formulas(self) -> dict[tuple[int, int], Formula]:
        """By row and column. Nothing here adds or removes a formula, so this is found once."""
        found, shared = {}, {}
        for row, column, tag, text in self._formula_elements():
            area, is_array, shift = Area(self.name, row, column), False, (0, 0)
            details = attributes(tag) if "t=" in tag else {}
            if details.get("t") == "shared":
                if text:
                    shared[details["si"]] = (text, row, column)
                text, top, left = shared[details["si"]]
                shift = (row - top, column - left)
            elif details.get("t") in ("array", "dataTable"):
                block = Area.parse(f"x!{details['ref']}") or area
                area, is_array = block._replace(sheet=self.name), True
                text = text if details["t"] == "array" else "TABLE()"
            found[row, column] = Formula(text, area, is_array, shift)
        return found

    def _formula_elements(self) -> Iterator[tuple[int, int, str, str]]:
        for row, content in self._rows.items():
            if not isinstance(content, str) or "<f" in content:
                for column, (_, inner) in self._cells(row).items():
                    if "<f" in inner and (match := _FORMULA.search(inner)):
                        yield row, column, match[1], unescape(match[2] or "")

    def write(self, area: Area, rows: Rows) -> None:
        """Set cells' values. A formula cell keeps its formula, and the value becomes its stored result."""
        self.changed = True
        self._known_long.clear()
        # Formatting a whole row in one go is what makes thousands of rows quick.
        is_shared = area.height >= LONG and self._shared_strings().can_grow
        template_of = cache(partial(self._row_template, area.columns, _SHARED if is_shared else _CONTENTS))
        text = cache(self._shared_strings().number_of if is_shared else _text)
        pattern = row_pattern(area.columns, True) if area.height >= MANY and area.columns[-1] <= FARTHEST else None
        new_row = ("", *[None] * area.width, "")
        for row, values in zip(area.rows, rows, strict=True):
            self._known.pop(row, None)
            types, old = tuple(map(type, values)), self._plain_parts(row, pattern) if row in self._rows else new_row
            if old and (template := template_of(types, old[1:-1])):
                cells = [text(value) if type(value) is str else value for value in values if value is not None]
                self._tags.setdefault(row, "")
                self._rows[row] = f"{old[0]}{template.replace('#', str(row)) % tuple(cells)}{old[-1]}"
                continue
            if row in self._rows and set(types) == {float} and (template := self._template(row, area)):
                self._rows[row] = template % tuple(values)
                continue
            for column, value in zip(area.columns, values, strict=True):
                self.set(row, column, value)
            if area.height >= LONG and row in self._rows:
                self._rows[row] = self._row_xml(row)

    def _plain_parts(self, row: int, pattern: re.Pattern[str] | None) -> tuple[str | None, ...]:
        content = self._rows[row]
        if not pattern or not isinstance(content, str) or (self._tags[row] and self._row_style(row)):
            return ()
        return found.groups() if (found := pattern.fullmatch(content)) else ()

    def _row_template(
        self, columns: range, contents: dict[type, str], types: tuple[type, ...], styles: tuple[str | None, ...]
    ) -> str:
        """Cells with placeholders, if the values are only numbers, text and blanks. A new cell's style is None."""
        if not set(types) <= {*contents, NoneType}:
            return ""
        return "".join(
            f'<c r="{column_letters(column)}#"{self._column_style(column) if style is None else style}'
            + ("/>" if kind is NoneType else f"{contents[kind]}</c>")
            for column, kind, style in zip(columns, types, styles, strict=True)
            if kind is not NoneType or style is not None
        )

    def _template(self, row: int, area: Area) -> str:
        """The row with a placeholder for each value, if it holds plain numbers in just these columns."""
        content = self._rows[row]
        if not isinstance(content, str) or "<f" in content or "%" in content:
            return ""
        first, last = (f'<c r="{column_letters(area.columns[end])}{row}"' for end in (0, -1))
        if not (content.startswith(first) and content.startswith(last, content.rfind("<c "))):
            return ""
        template, numbers = _NUMBER.subn("<v>%r</v>", content.replace(' t="n"', ""))
        return template if numbers == area.width and "t=" not in template else ""

    def set(self, row: int, column: int, value: Cell) -> None:
        self.changed = True
        self._known.pop(row, None)
        self._known_long.clear()
        if row not in self._rows:
            if value is None:
                return
            self._tags[row], self._rows[row] = "", {}
        cells = self._cells(row)
        if column not in cells and value is None:
            return
        tag, inner = cells.get(column) or (self._row_style(row) or self._column_style(column), "")
        if "t=" in tag or "vm=" in tag:
            tag = _ABOUT_VALUE.sub("", tag)
        formula = match[0] if "<f" in inner and (match := _FORMULA.search(inner)) else ""
        if isinstance(value, bool):
            cells[column] = (tag + ' t="b"', f"{formula}<v>{value:d}</v>")
        elif isinstance(value, float | int):
            cells[column] = (tag, f"{formula}<v>{float(value)!r}</v>")
        elif value == UNCALCULATED or (value is None and not formula):
            cells[column] = (tag, formula)
        elif isinstance(value, CellError):
            cells[column] = (tag + ' t="e"', f"{formula}<v>{value.code}</v>")
        elif formula:
            cells[column] = (tag + ' t="str"', f"{formula}<v>{_text(value or '')}</v>")
        else:
            cells[column] = (tag + ' t="inlineStr"', f'<is><t xml:space="preserve">{_text(value or "")}</t></is>')

    def fit_rows(self, area: Area, wrapping: Collection[str]) -> None:
        """To their text in cells of these styles. A row whose height somebody has set is left alone."""
        for row in filter(self._rows.__contains__, area.rows):
            if "hidden" in self._tags[row] or "customHeight" in self._tags[row]:
                tag = attributes(self._tags[row])
                if {tag.get("hidden"), tag.get("customHeight")} & {"1", "true"}:
                    continue
            styles = {column: _STYLE.search(tag) for column, (tag, _) in self._cells(row).items()}
            texts = {at: as_text(self.value(row, at)) for at, style in styles.items() if style and style[1] in wrapping}
            if any(column in area.columns for column in texts):
                self._tags[row] = f'{_HEIGHT.sub("", self._tags[row])} ht="{self._fitter.height(row, texts):g}"'

    @cached_property
    def _fitter(self) -> RowFitter:
        return RowFitter(self._head, self._tail)

    def _row_style(self, row: int) -> str:
        """A new cell takes its row's format, or else its column's, as it does when typed in Excel."""
        tag = attributes(self._tags[row]) if _STYLED.search(self._tags[row]) else {}
        return f' s="{tag["s"]}"' if tag.get("customFormat") in ("1", "true") and "s" in tag else ""

    def _column_style(self, column: int) -> str:
        return next((f' s="{style}"' for span, style in self._column_styles if column in span), "")

    @cached_property
    def _column_styles(self) -> list[tuple[range, str]]:
        columns = (tag for tag, _ in elements("col", self._head) if "style" in tag)
        return [(range(int(tag["min"]), int(tag["max"]) + 1), tag["style"]) for tag in columns]

    def _row_xml(self, row: int) -> str:
        content = self._rows[row]
        if isinstance(content, str):
            return content
        return "".join(
            f'<c r="{column_letters(column)}{row}"{tag}>{inner}</c>'
            if inner
            else f'<c r="{column_letters(column)}{row}"{tag}/>'
            for column, (tag, inner) in sorted(content.items())
        )

    def rows_with_formulas(self) -> str:
        return "".join(
            f'<row r="{row}">{self._row_xml(row)}</row>' for row in sorted(self._formula_columns) if row in self._rows
        )

    def xml(self) -> str:
        body: list[str] = []
        last_letters = {"A"}
        for row in sorted(self._rows):
            content = self._row_xml(row)
            if (last := content.rfind("<c ")) >= 0 and (address := _ADDRESS.search(content, last)):
                last_letters.add(address[1])
            tag = self._tags[row] and _SPANS.sub("", _ADDRESS.sub("", self._tags[row]))
            body += (f'<row r="{row}"{tag}>', content, "</row>")
        # Some readers, pandas' among them, stop at the stated size.
        size = f'<dimension ref="A1:{max(last_letters, key=column_number)}{max(self._rows, default=1)}"/>'
        head = re.sub(r"<dimension\b[^>]*?(?:/>|></dimension>)", size, self._head)
        return "".join([head, "<sheetData>", *body, "</sheetData>", self._tail])


def _text(value: str) -> str:
    return escape(fitting(value))
