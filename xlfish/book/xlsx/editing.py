"""A workbook that is open for more than values: formulas and formats of cells, sheets, and names."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from xlfish.book.xlsx.looks import Look, Looks
from xlfish.book.xlsx.parts import OFFICE, Link, Parts
from xlfish.book.xlsx.references import areas_in
from xlfish.book.xlsx.shared_strings import SharedStrings
from xlfish.book.xlsx.text import (
    attributes,
    elements,
    escape,
    inserted,
    tag_of,
    unescape,
    whole_elements,
    with_attributes,
)
from xlfish.book.xlsx.worksheet import RawCell, Worksheet
from xlfish.cells import Area, Cell, column_number

_AFTER_CELLS = """sheetProtection autoFilter mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks
    printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks ignoredErrors drawing legacyDrawing
    legacyDrawingHF picture tableParts extLst""".split()  # noqa: SIM905
_IN_WORKBOOK = ("sheets", "externalReferences", "definedNames", "calcPr", "pivotCaches", "extLst")
_STYLE = re.compile(r"""\ss\s*=\s*["'](\d+)["']""")
MOST_LETTERS_IN_TAB = 31


def style_in(tag: str) -> int:
    return int(match[1]) if (match := _STYLE.search(tag)) else 0


def with_style(tag: str, style: int) -> str:
    return f'{_STYLE.sub("", tag)} s="{style}"'


class Sheet(Worksheet):
    @property
    def row_numbers(self) -> list[int]:
        return sorted(self._rows)

    def raw(self, row: int) -> dict[int, RawCell]:
        return self._cells(row)

    def is_plain(self, row: int, columns: range, styles: set[int]) -> bool:
        """Whether a row surely has no formula, and only these columns and formats. It is quick to tell."""
        content = self._rows[row]
        if not isinstance(content, str) or "<f" in content:
            return False
        ends = [re.match(r'<c r="([A-Z]+)', content[at:]) for at in (0, content.rfind("<c "))]
        is_within = all(end and column_number(end[1]) in columns for end in ends)
        return is_within and styles.issuperset(map(int, set(_STYLE.findall(content))))

    def style(self, row: int, column: int) -> int:
        return style_in(self._cells(row).get(column, (self._column_style(column), ""))[0])

    def is_filled(self, row: int, column: int) -> bool:
        return (row, column) in self.formulas or self.value(row, column) is not None

    @cached_property
    def first_value(self) -> Cell:
        """Its title, if it has one."""
        values = (self.value(row, column) for row in self.row_numbers for column in self.raw(row))
        return next((value for value in values if value is not None), None)

    def is_hidden(self, row: int) -> bool:
        return attributes(self._tags.get(row, "")).get("hidden") in ("1", "true")

    def size(self, rows: range, columns: range) -> tuple[int, int]:
        """Width and height, in EMU."""
        widths = dict.fromkeys(columns, 9.14)
        for tag, _ in elements("col", self._head):
            widths |= {at: float(tag.get("width", 9.14)) for at in columns if int(tag["min"]) <= at <= int(tag["max"])}
        points = sum(float(attributes(self._tags.get(row, "")).get("ht", 15)) for row in rows)
        return round(sum(widths.values()) * 7 * 9525), round(points * 12700)

    def put(self, row: int, column: int, cell: RawCell) -> None:
        self.changed = True
        self._known.pop(row, None)
        self._known_long.clear()
        if row not in self._rows:
            self._tags[row], self._rows[row] = "", {}
        self._cells(row)[column] = cell

    @property
    def tail(self) -> str:
        """All that follows the cells."""
        return self._tail

    @tail.setter
    def tail(self, xml: str) -> None:
        self.changed, self._tail = True, xml

    def add(self, element: str, within: str = "") -> None:
        """After the cells, and within the list of that name."""
        if within and (old := whole_elements(within, self._tail)):
            more = with_attributes(old[-1], count=None).removesuffix(f"</{within}>") + f"{element}</{within}>"
            self.tail = more.join(self._tail.rsplit(old[-1], 1))
        else:
            self.tail = inserted(self._tail, tag_of(within, element) if within else element, _AFTER_CELLS)

    @cached_property
    def merged(self) -> list[Area]:
        return [area for tag, _ in elements("mergeCell", self._tail) for area in areas_in(tag["ref"], self.name)]


class Tab(NamedTuple):
    link: Link
    details: dict[str, str]


class Definition(NamedTuple):
    name: str
    text: str
    sheet: str = ""  # that it belongs to, if not to the workbook
    details: tuple[tuple[str, str], ...] = ()


class Editable:
    def __init__(self, data: bytes) -> None:
        self.parts = parts = Parts(data)
        self.xml, links = parts.xml(parts.main), {link.id: link for link in parts.links(parts.main)}
        self.tabs = {
            tag["name"]: Tab(links[id_], {key: tag[key] for key in ("sheetId", "state") if key in tag})
            for tag, _ in elements("sheet", self.xml)
            for key, id_ in tag.items()
            if key.endswith(":id") and id_ in links
        }
        titles = {str(at): tag["name"] for at, (tag, _) in enumerate(elements("sheet", self.xml))}
        self.definitions = [
            Definition(tag.pop("name"), unescape(text), titles.get(tag.pop("localSheetId", ""), ""), (*tag.items(),))
            for tag, text in elements("definedName", self.xml)
        ]
        self.looks = Looks(parts)
        self._sheets: dict[str, Sheet] = {}

    @cached_property
    def strings(self) -> list[str]:
        """The XML of each shared text."""
        links = self.parts.links(self.parts.main, "sharedStrings")
        return [text for link in links for _, text in elements("si", self.parts.xml(link.target))]

    @cached_property
    def _texts(self) -> SharedStrings:
        return SharedStrings("".join(f"<si>{text}</si>" for text in self.strings))

    @property
    def worksheets(self) -> list[str]:
        return [name for name, tab in self.tabs.items() if tab.link.kind == "worksheet"]

    def part(self, sheet: str) -> str:
        return self.tabs[sheet].link.target

    def sheet(self, name: str) -> Sheet:
        if name not in self._sheets:
            self._sheets[name] = Sheet(name, self.parts.xml(self.part(name)), lambda: self._texts)
        return self._sheets[name]

    def title_of(self, sheet: str) -> str:
        """As the tab spells it; empty if there is none."""
        return next((name for name in self.tabs if name.lower() == sheet.lower()), "")

    def is_hidden(self, sheet: str) -> bool:
        return self.tabs[sheet].details.get("state", "visible") != "visible"

    def look(self, cell: Area) -> Look:
        return self.looks.look(self.sheet(cell.sheet).style(cell.row, cell.column))

    def filled(self, area: Area) -> Iterator[Area]:
        sheet, rows, columns = self.sheet(area.sheet), area.rows, area.columns
        for row in rows if area.height < 100 else [row for row in sheet.row_numbers if row in rows]:
            yield from (
                Area(area.sheet, row, at) for at in sheet.raw(row) if at in columns and sheet.is_filled(row, at)
            )

    def free_title(self, wanted: str, also_taken: "list[str] | None" = None) -> str:
        taken, title, number = {name.lower() for name in (*self.tabs, *(also_taken or ()))}, wanted, 1
        while title.lower() in taken:
            number += 1
            title = f"{wanted[: MOST_LETTERS_IN_TAB - 5]} ({number})"
        return title

    def add_tab(self, title: str, link: Link, details: dict[str, str], position: int | None = None) -> None:
        """It keeps its number, by which a slicer finds it, and any tab that had that gets another."""
        numbers = [int(tab.details["sheetId"]) for tab in self.tabs.values()]
        for tab in self.tabs.values():
            if tab.details["sheetId"] == details["sheetId"]:
                (tab.details if position is None else details)["sheetId"] = str(max(numbers) + 1)
        tabs = list(self.tabs.items())
        added = Tab(link._replace(id=self.parts.link(self.parts.main, link._replace(id=""))), details)
        tabs.insert(len(tabs) if position is None else position, (title, added))
        self.tabs = dict(tabs)

    def add(self, element: str) -> None:
        """To the workbook's own part."""
        self.xml = inserted(self.xml, element, _IN_WORKBOOK)

    def to_bytes(self) -> bytes:
        for name, sheet in self._sheets.items():
            if sheet.changed:
                self.parts.put(self.part(name), sheet.xml())
        titles = list(self.tabs)
        tabs = [tag_of("sheet", name=name, **tab.details, **{"r:id": tab.link.id}) for name, tab in self.tabs.items()]
        names = [
            tag_of("definedName", escape(text), name=name, **dict(details), **scope)
            for name, text, sheet, details in self.definitions
            for scope in [{"localSheetId": titles.index(sheet)} if sheet else {}]
        ]
        xml = self.xml
        for name, items in (("sheets", tabs), ("definedNames", names)):
            xml = "".join(xml.rsplit(old[0], 1)) if (old := whole_elements(name, xml)) else xml
            xml = inserted(xml, tag_of(name, "".join(items)), _IN_WORKBOOK)
        self.parts.put(self.parts.main, xml)
        self.looks.save()
        return self.parts.to_bytes()


def linking(element: str, id_: str) -> str:
    return with_attributes(element, **{"xmlns:r": OFFICE, "r:id": id_})
