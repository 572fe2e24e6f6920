"""A file, one of its sheets, or a range there, spelt as `BOOK.xlsx#Sheet!A1:K30`."""

import re
from typing import NamedTuple

from xlfish.cells import Area

_PLACE = re.compile(r"(.+?\.\w{1,9})#(.*)", re.S)
_RANGE = r"\$?[A-Za-z]{1,3}\$?\d+:\$?[A-Za-z]{1,3}\$?\d+"


class Place(NamedTuple):
    file: str
    sheet: str = ""
    area: Area | None = None  # its sheet is left blank

    @classmethod
    def parse(cls, text: str) -> "Place":
        if not (match := _PLACE.fullmatch(text.strip())):
            return cls(text.strip())
        inside = re.fullmatch(rf"(?:(.*)!)?({_RANGE})", match[2], re.S)
        sheet, area = (inside[1] or "", Area.parse(f"S!{inside[2].upper()}")) if inside else (match[2], None)
        if re.fullmatch(r"'.+'", sheet):
            sheet = sheet[1:-1].replace("''", "'")
        return cls(match[1], sheet, area and area._replace(sheet=""))

    def is_at(self, area: Area) -> bool:
        return self.area == area._replace(sheet="")

    def is_on(self, file: str, sheet: str) -> bool:
        """Whether it names this sheet, or the whole of its file. As in Excel, letter case does not matter."""
        own = self.sheet.strip().casefold()
        return self.file.casefold() == file.casefold() and own in ("", sheet.strip().casefold())

    def __str__(self) -> str:
        inside = "!".join(filter(None, (self.sheet, self.area and self.area.a1())))
        return f"{self.file}#{inside}" if inside else self.file
