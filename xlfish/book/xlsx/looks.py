"""A workbook's formats: what each looks like, and taking over those of another workbook."""

import re
from functools import cache
from typing import NamedTuple

from xlfish.book.xlsx.parts import Parts
from xlfish.book.xlsx.text import elements, inserted, own_attributes, tag_of, whole_elements, with_attributes

_LISTS = {"numFmts": "numFmt", "fonts": "font", "fills": "fill", "borders": "border", "cellXfs": "xf", "dxfs": "dxf",
          "tableStyles": "tableStyle"}  # fmt: skip
_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs", "tableStyles",
          "colors", "extLst")  # fmt: skip
_PIECES = {"fontId": "fonts", "fillId": "fills", "borderId": "borders"}
_FIRST_OWN_FORMAT = 164
_BUILT_IN = {0: "General", 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 49: "@"}
_NO_COLOUR = {"", "#000000", "theme 1", "indexed 8", "indexed 64"}


class Look(NamedTuple):
    colour: str  # of the letters; empty for black
    fill: str
    marks: frozenset[str]  # b, i, u and strike
    number_format: str
    borders: frozenset[str]  # their colours


def colours_in(xml: str, element: str = r"\w*[cC]olor") -> list[str]:
    found = []
    for tag in map(own_attributes, re.findall(rf"<(?:\w+:)?{element}\b[^>]*>", xml)):
        other = next((f"{key} {tag[key]}" for key in ("theme", "indexed") if key in tag), "")
        found.append(f"#{tag['rgb'][-6:].upper()}" if "rgb" in tag else other)
    return ["" if colour in _NO_COLOUR else colour for colour in found]


class Looks:
    def __init__(self, parts: Parts) -> None:
        self._parts, self._part = parts, parts.links(parts.main, "styles")[0].target
        xml = parts.xml(self._part)
        self._lists = {
            name: [one for _, inner in elements(name, xml)[:1] for one in whole_elements(item, inner)]
            for name, item in _LISTS.items()
        }
        self.look, self.adopt = cache(self._look), cache(self._adopt)

    def __len__(self) -> int:
        return len(self._lists["cellXfs"])

    def _piece(self, style: int, key: str) -> str:
        pieces = self._lists[_PIECES[key]]
        return pieces[min(int(own_attributes(self._xf(style)).get(key, 0)), len(pieces) - 1)]

    def _xf(self, style: int) -> str:
        return self._lists["cellXfs"][style if style < len(self) else 0]

    @property
    def _codes(self) -> dict[int, str]:
        return {int(tag["numFmtId"]): tag["formatCode"] for tag in map(own_attributes, self._lists["numFmts"])}

    def _look(self, style: int) -> Look:
        font, fill, border = (self._piece(style, key) for key in _PIECES)
        marks = [
            mark
            for mark in ("b", "i", "u", "strike")
            for tag, _ in elements(mark, font)
            if tag.get("val") not in ("0", "false", "none")
        ]
        number = int(own_attributes(self._xf(style)).get("numFmtId", 0))
        code = re.sub(r'[\\"]', "", (_BUILT_IN | self._codes).get(number, f"built in {number}"))
        is_filled = "patternType" in fill and '"none"' not in fill
        return Look(
            "".join(colours_in(font)[:1]),
            "".join(colours_in(fill, "fgColor")[:1]) if is_filled else "",
            frozenset(marks),
            code,
            frozenset(colours_in(border)),
        )

    def highlight(self, number: int) -> str:
        """The format of a conditional one."""
        return "".join(self._lists["dxfs"][number : number + 1])

    @property
    def colours(self) -> set[str]:
        return set(
            colours_in("".join(one for name in ("fonts", "fills", "borders", "dxfs") for one in self._lists[name]))
        )

    def _index(self, name: str, element: str) -> int:
        if element not in self._lists[name]:
            self._lists[name].append(element)
        return self._lists[name].index(element)

    def adopt_number_format(self, other: "Looks", number: int, code: str = "") -> int:
        if not (code := code or other._codes.get(number, "")):
            return number
        if code not in (codes := self._codes).values():
            number = max([_FIRST_OWN_FORMAT - 1, *codes]) + 1
            self._lists["numFmts"].append(tag_of("numFmt", numFmtId=number, formatCode=code))
        return next(number for number, known in self._codes.items() if known == code)

    def _adopt(self, other: "Looks", style: int, onto: int | None = None, has_number_format: bool = True) -> int:
        """The number here of another workbook's format. `onto` is one of ours, whose alignment is then kept."""
        changes = {key: self._index(name, other._piece(style, key)) for key, name in _PIECES.items()}
        if has_number_format:
            number = int(own_attributes(other._xf(style)).get("numFmtId", 0))
            changes |= {"numFmtId": self.adopt_number_format(other, number), "applyNumberFormat": 1}
        xf = other._xf(style) if onto is None else self._xf(onto)
        return self._index("cellXfs", with_attributes(xf, **changes, xfId=0, applyFont=1, applyFill=1, applyBorder=1))

    def with_highlights(self, other: "Looks", xml: str) -> str:
        """XML of the other workbook, with the conditional formats that it names taken over."""

        def number_format(match: re.Match[str]) -> str:
            number = self.adopt_number_format(other, 0, own_attributes(match[0]).get("formatCode", ""))
            return with_attributes(match[0], numFmtId=number)

        def adopted(match: re.Match[str]) -> str:
            dxf = re.sub(r"<numFmt\b[^>]*>", number_format, other.highlight(int(match[2])) or "<dxf/>")
            return f'{match[1]}"{self._index("dxfs", dxf)}"'

        return re.sub(r'(\s\w*[dD]xfId=)"(\d+)"', adopted, xml)

    def adopt_table_styles(self, other: "Looks") -> None:
        self._lists["tableStyles"] += [self.with_highlights(other, one) for one in other._lists["tableStyles"]]

    def save(self) -> None:
        xml = self._parts.xml(self._part)
        for name, items in self._lists.items():
            if items:
                old = "".join(whole_elements(name, xml)[:1])
                new = tag_of(name, "".join(items), **own_attributes(old) | {"count": len(items)})
                xml = xml.replace(old, new, 1) if old else inserted(xml, new, _ORDER)
        self._parts.put(self._part, xml)
