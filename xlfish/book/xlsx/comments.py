"""Comments on cells: notes, and the threads that newer Excels keep beside a note for older ones."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from xlfish.book.xlsx.editing import Editable, linking
from xlfish.book.xlsx.parts import OFFICE, Link
from xlfish.book.xlsx.references import areas_in
from xlfish.book.xlsx.text import (
    DECLARATION,
    elements,
    own_attributes,
    rich_text,
    tag_of,
    unescape,
    whole_elements,
    with_attributes,
)
from xlfish.cells import Area

_MAIN, _OPEN_XML = "http://schemas.openxmlformats.org/spreadsheetml/2006/main", "application/vnd.openxmlformats-"
_REVISION = "http://schemas.microsoft.com/office/spreadsheetml/2014/revision"
_THREADS = "http://schemas.microsoft.com/office/spreadsheetml/2018/threadedcomments"
_THREAD_LINK = "http://schemas.microsoft.com/office/2017/10/relationships/threadedComment"
_BOXES = (
    '<xml xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" '
    'xmlns:x="urn:schemas-microsoft-com:office:excel">'
    '<o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="{blocks}"/>'
    '</o:shapelayout><v:shapetype id="_x0000_t202" coordsize="21600,21600" o:spt="202" '
    'path="m,l,21600r21600,l21600,xe"><v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/>'
    "</v:shapetype>{boxes}</xml>"
)
_BOX = (
    '<v:shape id="_x0000_s{id}" type="#_x0000_t202" style="position:absolute;width:180pt;height:{points}pt;'
    'visibility:hidden" fillcolor="#ffffe1" o:insetmode="auto"><v:fill color2="#ffffe1"/>'
    '<v:shadow on="t" color="black" obscured="t"/><v:path o:connecttype="none"/><v:textbox/>'
    '<x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/>'
    "<x:Anchor>{left}, 15, {row}, 2, {right}, 15, {bottom}, 4</x:Anchor><x:AutoFill>False</x:AutoFill>"
    "<x:Row>{row}</x:Row><x:Column>{column}</x:Column></x:ClientData></v:shape>"
)
_BLOCK = 1024  # shapes are numbered in blocks, which no two sheets may share


class Comment(NamedTuple):
    author: str = ""  # as XML, like the next
    note: str = ""
    uid: str = ""  # which ties a note to its thread
    thread: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        said = [unescape(text) for one in self.thread for _, text in elements("text", one)]
        return " / ".join(said) or rich_text(self.note)


def comments_on(book: Editable, sheet: str) -> dict[Area, Comment]:
    found = {}
    for link in book.parts.links(book.part(sheet), "comments"):
        xml = book.parts.xml(link.target)
        authors = [name for _, name in elements("author", xml)]
        for tag, inner in elements("comment", xml):
            author, note = authors[int(tag.get("authorId", 0)) :][:1], whole_elements("text", inner)[:1]
            found[areas_in(tag["ref"], sheet)[0]] = Comment("".join(author), "".join(note), tag.get("xr:uid", ""))
    for link in book.parts.links(book.part(sheet), "threadedComment"):
        for one in whole_elements("threadedComment", book.parts.xml(link.target)):
            cell = areas_in(own_attributes(one)["ref"], sheet)[0]
            comment = found.get(cell, Comment())
            found[cell] = comment._replace(thread=(*comment.thread, one))
    return found


def add_comments(book: Editable, sheet: str, comments: Mapping[Area, Comment], first_block: int) -> int:
    """To a sheet that has none. Returns the next free block of shapes."""
    parts, authors = book.parts, list(dict.fromkeys(comment.author for comment in comments.values()))

    def attach(like: str, xml: str, content_type: str, link_type: str) -> str:
        return parts.link(book.part(sheet), Link("", link_type, parts.add(like, xml, content_type)))

    notes, boxes, threads = [], [], []
    for number, (cell, comment) in enumerate(sorted(comments.items()), first_block * _BLOCK + 1):
        uid = {"xr:uid": comment.uid} if comment.uid else {}
        author = authors.index(comment.author)
        notes.append(tag_of("comment", comment.note or "<text><t/></text>", ref=cell.a1(), authorId=author, **uid))
        threads += [with_attributes(one, ref=cell.a1()) for one in comment.thread]
        lines = min(3 + sum(1 + len(line) // 30 for line in re.split("\n", rich_text(comment.note))), 25)
        where = {"row": cell.row - 1, "column": cell.column - 1, "left": cell.column, "right": cell.column + 3}
        boxes.append(_BOX.format(id=number, points=15 * lines, bottom=cell.row + lines, **where))
    listed = tag_of("authors", "".join(f"<author>{author}</author>" for author in authors))
    spaces = {"xmlns": _MAIN}
    if any(comment.uid for comment in comments.values()):
        compatible = "http://schemas.openxmlformats.org/markup-compatibility/2006"
        spaces |= {"xmlns:mc": compatible, "mc:Ignorable": "xr", "xmlns:xr": _REVISION}
    xml = DECLARATION + tag_of("comments", listed + tag_of("commentList", "".join(notes)), **spaces)
    attach("xl/comments1.xml", xml, f"{_OPEN_XML}officedocument.spreadsheetml.comments+xml", f"{OFFICE}/comments")
    blocks = range(first_block, first_block + len(boxes) // _BLOCK + 1)
    xml = _BOXES.format(blocks=",".join(map(str, blocks)), boxes="".join(boxes))
    id_ = attach("xl/drawings/vmlDrawing1.vml", xml, f"{_OPEN_XML}officedocument.vmlDrawing", f"{OFFICE}/vmlDrawing")
    book.sheet(sheet).add(linking("<legacyDrawing/>", id_))
    if threads:
        xml = DECLARATION + tag_of("ThreadedComments", "".join(threads), xmlns=_THREADS, **{"xmlns:x": _MAIN})
        attach("xl/threadedComments/threadedComment1.xml", xml, "application/vnd.ms-excel.threadedcomments+xml",
               _THREAD_LINK)  # fmt: skip
    return blocks.stop
