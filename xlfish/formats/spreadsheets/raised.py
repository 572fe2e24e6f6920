"""Superscripts within a cell's text. calamine joins them to it, so 31959 with a footnote 1 would be 319591."""

import io
import re
import zipfile
from collections.abc import Collection

_SUPERSCRIPTS = str.maketrans("0123456789-−()abcdefgh", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰ")
_RUN = re.compile(rb"<((?:\w+:)?)r>.*?</\1r>", re.S)
_IS_RAISED = re.compile(rb"""vertAlign\s+val=["']superscript""")
_STYLE = re.compile(rb"""<style:style\s[^>]*?style:name=["']([^"']+)[^>]*(?<!/)>(.*?)</style:style>""", re.S)
_SPAN = re.compile(rb"""(<text:span\s+text:style-name=["']([^"']+)["']>)((?:[^<]|<text:s\b[^>]*>)*)""")
_TEXT = re.compile(rb"(?:^|(?<=>))[^<>]+")
RAISING_STYLE = re.compile(rb"""text-position=["'](?:super|[1-9])""")


def with_superscripts(archive: zipfile.ZipFile) -> bytes:
    """An .xlsx or .ods file with Unicode's superscripts for its raised text."""
    with zipfile.ZipFile(output := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            part = archive.read(name)
            if name == "content.xml":
                part = _in_spans(part, {style for style, how in _STYLE.findall(part) if RAISING_STYLE.search(how)})
            elif name.endswith(".xml") and has_raised_runs(part):
                part = _RUN.sub(lambda run: _raised(run[0]) if has_raised_runs(run[0]) else run[0], part)
            copy.writestr(name, part)
    return output.getvalue()


def has_raised_runs(xml: bytes) -> bool:
    return b"superscript" in xml and bool(_IS_RAISED.search(xml))


def _in_spans(xml: bytes, styles: Collection[bytes]) -> bytes:
    return _SPAN.sub(lambda span: span[1] + _raised(span[3]) if span[2] in styles else span[0], xml)


def _raised(xml: bytes) -> bytes:
    """Words, such as the nd of 2nd, and XML's entities stay as they are."""

    def changed(text: re.Match[bytes]) -> bytes:
        pieces = re.split(r"(&#?\w+;|_x\w{4}_|[A-Za-z]{2,})", text[0].decode())
        pieces[::2] = [piece.translate(_SUPERSCRIPTS) for piece in pieces[::2]]
        return "".join(pieces).encode()

    return _TEXT.sub(changed, xml)
