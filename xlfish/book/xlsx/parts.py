"""A workbook's zip as parts and the links between them, for moving parts from one workbook to another."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from typing import NamedTuple

from xlfish.book.xlsx.text import DECLARATION, elements, plain_xml, tag_of

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE, _TYPES = "http://schemas.openxmlformats.org/package/2006", "[Content_Types].xml"


class Link(NamedTuple):
    id: str
    type: str
    target: str  # a part, or an address outside the workbook
    is_external: bool = False

    @property
    def kind(self) -> str:
        return self.type.rpartition("/")[2]


Edit = Callable[[Link, str], str]
"""Gives a part's XML as it is to be copied."""


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Parts:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._names = {name.lower(): name for name in self._zip.namelist()}
        self._written: dict[str, bytes] = {}
        self._copies: dict[tuple[Parts, str], str] = {}
        self.main = next(link.target for link in self.links("") if link.kind == "officeDocument")

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._names

    def data(self, part: str) -> bytes:
        name = self._names[part.lower()]
        return self._written[name] if name in self._written else self._zip.read(name)

    def xml(self, part: str) -> str:
        return plain_xml(self.data(part))

    def text(self, part: str) -> str:
        """With its prefixes as they are."""
        data = self.data(part)
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
        return re.sub(r"\A\s*<\?xml[^>]*>\s*", DECLARATION, text)

    def put(self, part: str, content: str | bytes) -> None:
        name = self._names.setdefault(part.lower(), part)
        self._written[name] = content.encode() if isinstance(content, str) else content

    def add(self, like: str, content: str | bytes, content_type: str) -> str:
        """A new part, under the first free name of that kind."""
        stem, suffix = posixpath.splitext(like)
        part, number = like, 0
        while part in self:
            number += 1
            part = f"{stem.rstrip('0123456789')}{number}{suffix}"
        self.put(part, content)
        entry = tag_of("Override", PartName=f"/{part}", ContentType=content_type)
        self.put(_TYPES, self.xml(_TYPES).replace("</Types>", f"{entry}</Types>"))
        return part

    def content_type(self, part: str) -> str:
        types, suffix = self.xml(_TYPES), part.rpartition(".")[2].lower()
        found = [tag for tag, _ in elements("Override", types) if tag["PartName"].lower() == f"/{part.lower()}"]
        found += [tag for tag, _ in elements("Default", types) if tag["Extension"].lower() == suffix]
        return found[0]["ContentType"] if found else "application/octet-stream"

    def links(self, part: str, kind: str = "") -> list[Link]:
        """Those that lead somewhere."""
        found = []
        for tag, _ in elements("Relationship", self.xml(_links_part(part))) if _links_part(part) in self else ():
            link = Link(tag["Id"], tag["Type"], tag["Target"], tag.get("TargetMode") == "External")
            if not (link.is_external or link.target.startswith("#")):
                path = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), link.target))
                link = link._replace(target=path.lstrip("/"))
            if kind in ("", link.kind) and (link.is_external or link.target.startswith("#") or link.target in self):
                found.append(link)
        return found

    def link(self, part: str, link: Link) -> str:
        """Add a link. One with no id gets a free one, which is returned."""
        name = _links_part(part)
        empty = f'{DECLARATION}<Relationships xmlns="{_PACKAGE}/relationships"></Relationships>'
        xml = self.xml(name) if name in self else empty
        id_ = link.id or f"rIdAdded{xml.count('<Relationship ')}"
        while not link.id and f'"{id_}"' in xml:
            id_ += "0"
        if link.is_external or link.target.startswith("#"):
            where = {"Target": link.target} | ({"TargetMode": "External"} if link.is_external else {})
        else:
            where = {"Target": posixpath.relpath(f"/{link.target}", f"/{posixpath.dirname(part)}")}
        entry = tag_of("Relationship", Id=id_, Type=link.type, **where)
        self.put(name, xml.replace("</Relationships>", f"{entry}</Relationships>"))
        return id_

    def copy(self, source: "Parts", link: Link, edit: Edit) -> Link:
        """Copy what a link of another workbook leads to, and all that it links to in turn. Each is copied once."""
        if link.is_external or link.target.startswith("#"):
            return link
        if (source, link.target) not in self._copies:
            is_text = link.target.lower().endswith((".xml", ".vml"))
            content = edit(link, source.text(link.target)) if is_text else source.data(link.target)
            part = self._copies[source, link.target] = self.add(link.target, content, source.content_type(link.target))
            for further in source.links(link.target):
                self.link(part, self.copy(source, further, edit))
        return link._replace(target=self._copies[source, link.target])

    def to_bytes(self) -> bytes:
        with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
            for name in self._names.values():
                archive.writestr(zipfile.ZipInfo(name), self.data(name))
        return output.getvalue()
