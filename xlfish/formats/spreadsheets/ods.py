"""An .ods file. Only rows with an error or a merged cell are looked at cell by cell, since that is slow."""

import html
import re
import zipfile
from collections.abc import Iterator

from xlfish.cells import UNCALCULATED, Area, CellError
from xlfish.formats.spreadsheets.outline import Outline
from xlfish.formats.spreadsheets.raised import RAISING_STYLE

_ROW = b"<table:table-row"
_SHEET = re.compile(rb"""<table:table\s[^>]*?table:name=(["'])(.*?)\1""")
_ROWS = re.compile(rb"""[^>]*?rows-repeated=["'](\d+)""")
_COLUMNS = re.compile(rb"""columns-repeated=["'](\d+)""")
_CELL = re.compile(rb"""<table:(?:covered-)?table-cell((?:[^>"']++|"[^"]*+"|'[^']*+')*+)>""")
_ATTRIBUTE = re.compile(rb"""([\w:-]+)=(["'])(.*?)\2""", re.S)
_SHOWN = re.compile(rb"<text:p[^>/]*>([^<]*)")
_ERROR = re.compile(r"#[A-ZÀ-Þ¡¿][A-ZÀ-Þ/0_]+[!?]|#N/?[ABDV]|Err:\d+")
_NO_RESULT = re.compile(rb'table:formula="[^"]*+"(?![^<]*+<text:p)')


def outlines(archive: zipfile.ZipFile) -> list[Outline]:
    found: list[Outline] = []
    top, has_superscripts = 1, False
    for piece in _pieces(archive):
        has_superscripts |= not found and bool(RAISING_STYLE.search(piece))  # the styles stand before the sheets
        signs = [sign for sign in (b"#", b"Err:", b"-spanned=") if sign[:1] in piece and sign in piece]
        signs += [b"table:formula"] if b"formula=" in piece and _NO_RESULT.search(piece) else []
        starts_sheet = b"<table:table " in piece
        for number, row in enumerate(piece.split(_ROW)):
            if number and not row.startswith((b"s", b"-")):  # not table-rows, nor table-row-group
                height = int(repeated[1]) if (repeated := _ROWS.match(row)) else 1
                if signs and any(sign in row for sign in signs):
                    _look_closely(found[-1], row, top, height)
                if (last := row.rfind(b":value")) >= 0:
                    _reach(found[-1], top + height - 1, _width(row, row.find(b">", last)))
                top += height
            for _, name in _SHEET.findall(row) if starts_sheet else ():
                found.append(Outline(html.unescape(name.decode()), has_superscripts=has_superscripts))
                top = 1
    return found


def _pieces(archive: zipfile.ZipFile) -> Iterator[bytes]:
    """The XML takes over a hundred bytes a cell, so it is read some whole rows at a time."""
    with archive.open("content.xml") as content:
        rest = b""
        while block := content.read(max(2**18, len(rest))):
            piece = rest + block
            cut = max(piece.rfind(_ROW), 0)
            yield piece[:cut]
            rest = piece[cut:]
        yield rest


def _width(row: bytes, end: int) -> int:
    repeats = _COLUMNS.findall(row, 0, end) if row.find(b"columns-repeated", 0, end) >= 0 else []
    return row.count(b"<table:", 0, end) + sum(map(int, repeats)) - len(repeats)


def _reach(outline: Outline, row: int, column: int) -> None:
    outline.height, outline.width = row, max(outline.width, column)


def _look_closely(outline: Outline, row: bytes, top: int, height: int) -> None:
    left, parts = 1, _CELL.split(row)
    for tag, contents in zip(parts[1::2], parts[2::2], strict=True):
        attributes = {key.decode(): value.decode() for key, _, value in _ATTRIBUTE.findall(tag)}
        width = int(attributes.get("table:number-columns-repeated", 1))
        spans = [int(attributes.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns")]
        if spans != [1, 1]:
            outline.merged.append(Area(outline.name, top, left, *spans))
        if error := _error(attributes, contents.rpartition(b"</office:annotation>")[2]):
            outline.errors.append((Area(outline.name, top, left, height, width), error))
            _reach(outline, top + height - 1, left + width - 1)
        left += width


def _error(attributes: dict[str, str], contents: bytes) -> CellError | None:
    """LibreOffice and Excel each mark an error in their own way. OpenOffice stores 0, and only shows the error."""
    shown = match[1].decode().strip() if (match := _SHOWN.search(contents)) else ""
    if "error" in (attributes.get("calcext:value-type"), attributes.get("office:value-type")):
        return CellError(shown or attributes.get("office:string-value") or "#ERROR")
    if "table:formula" not in attributes:
        return None
    if _ERROR.fullmatch(shown):
        return CellError(shown)
    return None if "office:value-type" in attributes or b"<text:p" in contents else UNCALCULATED
