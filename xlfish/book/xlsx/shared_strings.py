"""The texts that cells give by number. A long table's go here, which halves its sheet."""

import re
from functools import cached_property

from xlfish.book.xlsx.text import elements, escape, fitting, rich_text

_COUNTS = re.compile(r"""\s(?:count|uniqueCount)\s*=\s*["']\d+["']""")  # which may be left out


class SharedStrings:
    def __init__(self, xml: str = "", part: str = "") -> None:
        """With no part to be saved in, they are only read."""
        self.part, self._xml, self.can_grow = part, xml, bool(part) and "</sst>" in xml
        self.texts = [rich_text(text) for _, text in elements("si", xml)]
        self._found = len(self.texts)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {text: number for number, text in enumerate(self.texts)}

    def number_of(self, text: str) -> str:
        if text not in self._numbers:
            self._numbers[fitting(text)] = len(self.texts)
            self.texts.append(text)
        return str(self._numbers[text])

    def changed_parts(self) -> dict[str, str]:
        if not (added := self.texts[self._found :]):
            return {}
        xml = re.sub(r"<sst\b[^>]*>", lambda tag: _COUNTS.sub("", tag[0]), self._xml, count=1)
        end = xml.index("<extLst" if "<extLst" in xml else "</sst>")
        items = "".join(f'<si><t xml:space="preserve">{escape(text)}</t></si>' for text in added)
        return {self.part: xml[:end] + items + xml[end:]}
