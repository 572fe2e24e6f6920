"""What makes Excel offer to repair a file, or lose part of it, although the file fits the schema.

The limits are from Microsoft's "Excel specifications and limits", and from XlsxWriter's checks.
"""

import math
import posixpath
import re
import sys
from collections import Counter
from itertools import combinations, pairwise
from xml.etree import ElementTree
from zipfile import ZipFile

from openpyxl.formula import Tokenizer
from openpyxl.utils import FORMULAE, coordinate_to_tuple
from openpyxl.worksheet.cell_range import CellRange

from xlfish.cells import ERROR_CODES

RIBBON_LINKS = {
    "http://schemas.microsoft.com/office/2006/01/customui": "/office/2006/relationships/ui/extensibility",
    "http://schemas.microsoft.com/office/2009/07/customui": "/office/2007/relationships/ui/extensibility",
}
LONGEST_IN_VALIDATION = {"promptTitle": 32, "errorTitle": 32, "prompt": 255, "error": 255}
_CELLS = re.compile(r"\$?[A-Z]{1,3}\$?\d+|\$?[A-Z]{1,3}|\$?\d+")  # one end of a range
_TEXT = re.compile(r'"(?:[^"]|"")*"')


def faults(file):
    """Each fault, with the first place where it was found."""
    found = {}
    with ZipFile(file) as archive:
        for fault, place in Inspection(archive).everything():
            found.setdefault(fault, place)
    return found


def _all(parent, tag):
    return parent.findall(f".//{{*}}{tag}")


def _those(place, tests):
    return [(fault, place) for fault, is_found in tests.items() if is_found]


def _overlap(addresses):
    return any(not one.isdisjoint(other) for one, other in combinations(map(CellRange, addresses), 2))


class Inspection:
    def __init__(self, archive):
        self.archive, self.parts = archive, archive.namelist()
        self.book, styles = self.xml("xl/workbook.xml"), self.xml("xl/styles.xml")
        self.names = {name.get("name").lower() for name in _all(self.book, "definedName")}
        self.titles = [sheet.get("name") for sheet in _all(self.book, "sheet")]
        self.number_formats = [one.get("formatCode") for one in _all(styles, "numFmt")]
        self.styles, self.highlights = len(_all(styles, "cellXfs/{*}xf")), len(_all(styles, "dxf"))
        has_texts = "xl/sharedStrings.xml" in self.parts
        self.texts = ["".join(one.itertext()) for one in self.xml("xl/sharedStrings.xml")] if has_texts else []
        self.tables = {self.xml(part).get("displayName") for part in self.parts if part.startswith("xl/tables/")}
        self.shapes = set()

    def xml(self, part):
        return ElementTree.fromstring(self.archive.read(part))

    def everything(self):
        yield from self.package()
        yield from self.workbook()
        for part in self.parts:
            if re.fullmatch(r"xl/worksheets/\w+\.xml", part):
                sheet = self.xml(part)
                for check in (self.cells, self.layout, self.rules):
                    yield from ((fault, f"{part} {place}") for fault, place in check(sheet))
            elif re.fullmatch(r"xl/charts/chart\w+\.xml", part):
                chart = self.xml(part)
                yield from _those(part, {"too many series": len(_all(chart, "ser")) > 255})
                for source in _all(chart, "f"):
                    yield from self.formula(source.text, part)

    def package(self):
        twice = len({part.lower() for part in self.parts}) < len(self.parts)
        # A run does not keep the chain up to date, and Excel repairs one that lists a cell with no formula.
        yield from _those("", {"a part twice": twice, "a calculation chain": "xl/calcChain.xml" in self.parts})
        for link in self.xml("_rels/.rels"):
            if link.get("Type").endswith("/ui/extensibility"):
                namespace = self.xml(posixpath.normpath(link.get("Target")).lstrip("/")).tag[1:].partition("}")[0]
                if not link.get("Type").endswith(RIBBON_LINKS[namespace]):
                    yield "a ribbon linked as another version", link.get("Target")

    def workbook(self):
        for title in self.titles:
            is_illegal = len(title) > 31 or re.search(r"[\[\]:*?/\\]|^'|'$", title) or title.lower() == "history"
            is_twice = [other.lower() for other in self.titles].count(title.lower()) > 1
            yield from _those(title, {"an illegal sheet name": is_illegal, "a sheet name twice": is_twice})
        definitions = _all(self.book, "definedName")
        counts = Counter((one.get("name").lower(), one.get("localSheetId")) for one in definitions)
        for (name, _), count in counts.items():
            is_cell = re.fullmatch(r"[a-z]{1,3}\d+|r\d*|(r\d*)?c\d*", name)
            is_word = re.fullmatch(r"(?![\d.])[\w.]{1,255}", name)
            yield from _those(name, {"a name twice": count > 1, "an illegal name": is_cell or not is_word})
        for one in definitions:
            yield from self.formula(one.text, one.get("name"))
        for code in self.number_formats:
            yield from _those(code, {"an illegal number format": len(code) > 255 or _TEXT.sub("", code).count(";") > 3})

    def cells(self, sheet):
        rows, last = _all(sheet, "sheetData/{*}row"), (0, 0)
        yield from _those("", {"rows out of order": any(int(a.get("r")) >= int(b.get("r")) for a, b in pairwise(rows))})
        for row in rows:
            for cell in row:
                place = cell.get("r")
                position = coordinate_to_tuple(place)
                if position <= last or position[0] != int(row.get("r")):
                    yield "cells out of order", place
                last = position
                if int(cell.get("s", 0)) >= self.styles:
                    yield "no such style", place
                for content in cell:
                    if content.tag.endswith("}f"):
                        yield from self.formula(content.text or "", place)
                    elif fault := self.value(cell.get("t", "n"), "".join(content.itertext())):
                        yield fault, place

    def value(self, kind, text):
        if kind == "n":
            size = abs(float(text or 0))
            return (not math.isfinite(size) or 0 < size < sys.float_info.min) and "a number that Excel cannot hold"
        if kind == "e":
            return text not in ERROR_CODES.values() and "no such error value"
        if kind == "s" and int(text) >= len(self.texts):
            return "no such shared text"
        return len(self.texts[int(text)] if kind == "s" else text) > 32_767 and "too long a text"

    def layout(self, sheet):
        columns = _all(sheet, "cols/{*}col")
        blocks = [one.get("ref") for one in (*_all(sheet, "mergeCell"), *_all(sheet, "f[@t='array']"))]
        margins = (*_all(sheet, "oddHeader"), *_all(sheet, "oddFooter"))
        tests = {
            "columns overlap": any(int(a.get("max")) >= int(b.get("min")) for a, b in pairwise(columns)),
            "too wide a column": any(float(one.get("width", 0)) >= 256 for one in columns),  # 255 and its padding
            "too high a row": any(float(row.get("ht", 0)) > 409.5 for row in _all(sheet, "row")),
            "merged cells or arrays overlap": _overlap(block for block in blocks if ":" in block),
            "too long a header or footer": any(len(one.text or "") > 255 for one in margins),
        }
        return _those("", tests)

    def rules(self, sheet):
        validations = sheet.findall("{*}dataValidations/{*}dataValidation")
        addresses = [address for one in validations for address in one.get("sqref").split()]
        yield from _those("", {"validations overlap": _overlap(addresses)})
        for one in validations:
            place = one.get("sqref")
            for key, most in LONGEST_IN_VALIDATION.items():
                yield from _those(place, {f"too long a validation {key}": len(one.get(key, "")) > most})
            for formula in one:
                yield from _those(place, {"too long a validation formula": len(formula.text.strip('"')) > 255})
                yield from self.formula(formula.text, place)
        for block in sheet.findall("{*}conditionalFormatting"):
            place = block.get("sqref")
            yield from _those(
                place, {"no such highlight": any(int(x.get("dxfId", -1)) >= self.highlights for x in block)}
            )
            for formula in _all(block, "formula"):
                # Excel keeps such a rule in the extension list of 2010, and not here.
                yield from _those(place, {"a highlight that reads another sheet": "!" in _TEXT.sub("", formula.text)})
                yield from self.formula(formula.text, place)

    def formula(self, text, place):
        shape = re.sub(r"(?<=[$A-Z])\d+\b(?!'?!|\()", "0", text)
        if (shape, len(text)) not in self.shapes:  # one of each block of copies is enough, and far quicker
            self.shapes.add((shape, len(text)))
            yield from ((fault, f"{place} ={text[:200]}") for fault in self.formula_faults(text))

    def formula_faults(self, text):
        if len(text) > 8192:
            yield "too long a formula"
        commas = []  # in each function that is open
        for token in Tokenizer(f"={text}").items:
            if token.type == "FUNC" and token.subtype == "OPEN":
                commas.append(0)
                if len(commas) > 65:  # 64 within the outermost
                    yield "too deep a formula"
                name = token.value.removesuffix("(").rpartition(":")[2]
                if name not in FORMULAE and not name.startswith("_xlfn."):
                    yield "a function newer than 2007 without _xlfn"
            elif token.type == "FUNC":
                if commas.pop() >= 255:
                    yield "too many arguments"
            elif token.subtype == "ARG" and commas:
                commas[-1] += 1
            elif token.subtype == "TEXT" and len(token.value[1:-1].replace('""', '"')) > 255:
                yield "too long a text in a formula"
            elif token.value.endswith("#REF!") or (token.subtype == "RANGE" and not self.exists(token.value)):
                yield "a reference to nothing"

    def exists(self, reference):
        if reference.partition("[")[0] in self.tables:
            return True
        sheet, _, cells = reference.rpartition("!")
        if sheet and re.sub(r"^'|'$", "", sheet).replace("''", "'") not in self.titles:
            return False
        return all(end.lower() in self.names or _CELLS.fullmatch(end) for end in cells.split(":") if end)
