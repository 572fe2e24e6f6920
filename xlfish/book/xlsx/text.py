"""Text as SpreadsheetML spells it."""

import re
from collections.abc import Sequence

from xlfish.report import XlfishError

MOST_LETTERS = 32_767  # in a cell; Excel takes a file with more to be damaged
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_ENTITY = re.compile(r"&(?:#x([0-9A-Fa-f]+)|#(\d+)|(amp|lt|gt|quot|apos));")
_CODED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_CODING = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_PHONETIC = re.compile(r"<rPh\b.*?</rPh>", re.S)
_RUN = re.compile(r"<t(?:\s[^>]*)?(?<!/)>([^<]*)</t>")


def escape(text: str) -> str:
    text = _NEEDS_CODING.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def printable(text: str) -> str:
    """For the parts of a file in which the letters that XML forbids cannot be coded."""
    return re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def fitting(text: str) -> str:
    if len(text) > MOST_LETTERS:
        raise XlfishError(
            f'The text that starts "{text[:30]}" has {len(text):,} letters, and a cell holds {MOST_LETTERS:,}. '
            "Is a quotation mark missing in the file that it came from?"
        )
    return text


def unescape(text: str) -> str:
    if "&" in text:
        text = _ENTITY.sub(lambda m: _ENTITIES[m[3]] if m[3] else chr(int(m[1], 16) if m[1] else int(m[2])), text)
    return _CODED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def attributes(tag: str) -> dict[str, str]:
    return {name: unescape(double or single) for name, double, single in _ATTRIBUTE.findall(tag)}


def elements(name: str, xml: str) -> list[tuple[dict[str, str], str]]:
    """The attributes and content of each element of this name, which must not nest in itself."""
    found = re.findall(rf"<{name}\b([^>]*?)(?:/>|>(.*?)</{name}>)", xml, re.S)
    return [(attributes(tag), content) for tag, content in found]


def whole_elements(name: str, xml: str) -> list[str]:
    """Each as it is written, with its tags."""
    return re.findall(rf"<{name}(?=[\s/>])[^>]*?(?:/>|>.*?</{name}>)", xml, re.S)


def own_attributes(element: str) -> dict[str, str]:
    return attributes(element.partition(">")[0])


def in_quotes(value: object) -> str:
    return '"' + escape(str(value)).replace('"', "&quot;") + '"'


def tag_of(element: str, content: str = "", /, **given: object) -> str:
    start = "".join([f"<{element}", *(f" {key}={in_quotes(value)}" for key, value in given.items())])
    return f"{start}>{content}</{element}>" if content else f"{start}/>"


def with_attributes(element: str, **given: object) -> str:
    """The element with these attributes set, or for None taken away."""
    end = re.search(r"/?>", element)
    assert end is not None
    start = element[: end.start()]
    for key, value in given.items():
        start = re.sub(rf"""\s{key}\s*=\s*(?:"[^"]*"|'[^']*')""", "", start)
        start += "" if value is None else f" {key}={in_quotes(value)}"
    return start + element[end.start() :]


def inserted(xml: str, element: str, order: Sequence[str]) -> str:
    """Put an element among those that must come in this order, after any others of its kind.

    `xml` ends with the closing tag of their parent.
    """
    name = re.split(r"[\s/>]", element[1:], maxsplit=1)[0]
    later = "|".join([*order[order.index(name) + 1 :], r"/\w+>\s*\Z"])
    flat = re.sub(r"(?<=<extLst>).*?(?=</extLst>)", lambda inner: " " * len(inner[0]), xml, flags=re.S)
    flat = re.sub(r"<extLst> *</extLst>(?=</(?!worksheet|workbook))", lambda inner: " " * len(inner[0]), flat)
    following = re.search(rf"<(?:{later})(?!\w)", flat)
    assert following is not None
    return xml[: following.start()] + element + xml[following.start() :]


def unselected(sheet: str) -> str:
    """Tabs that are selected together are all typed in at once."""
    return re.sub(r'\stabSelected="\w+"', "", sheet, count=1)


def rich_text(xml: str) -> str:
    """The words of a shared or inline string, without their formatting."""
    return unescape("".join(_RUN.findall(_PHONETIC.sub("", xml))))


def plain_xml(data: bytes) -> str:
    """A part in the one spelling that this package reads: its own elements without a prefix."""
    xml = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8").removeprefix("\ufeff")
    if not xml.startswith(DECLARATION):
        xml = DECLARATION + re.sub(r"\A\s*<\?xml[^>]*>\s*", "", xml, count=1)
    if (first := xml.find("!")) > 0 and xml.find("<!", first - 1) >= 0:  # one letter is found far faster than two
        xml = re.sub(r"<!--.*?-->|<!\[CDATA\[(.*?)\]\]>", lambda m: escape(m[1] or ""), xml, flags=re.S)
        if "<!" in xml:
            raise ValueError("a part declares its own document type")
    root = re.search(r"<(?:(\w+):)?\w[^>]*>", xml)
    if root and (prefix := root[1]):
        namespace = attributes(root[0])[f"xmlns:{prefix}"]
        xml = xml.replace(f" xmlns:{prefix}=", f' xmlns="{namespace}" xmlns:{prefix}=', 1)
        xml = xml.replace(f"<{prefix}:", "<").replace(f"</{prefix}:", "</")
    return xml
