"""Text files as people save them: any common encoding, any common separator."""

import codecs
import csv
import io
import re
from collections import Counter

from xlfish.cells import Cell, Grid, Rows, as_text
from xlfish.report import Report, XlfishError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gbk", "cp949"]
_SEPARATORS = "\t;,|"
_LINES_SAMPLED = 200
_FORMULA = re.compile(r"'*[=+\-@\t\r]")  # text that gets an apostrophe when written, and loses it when read


def decode(data: bytes, label: str, report: Report) -> str:
    """The text, with every kind of line ending made a newline."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    sample = data[:400]
    if encoding == "utf-8" and sample.count(0) > len(sample) / 4:  # UTF-16 without its mark
        encoding = "utf-16-be" if sample[::2].count(0) > sample[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise XlfishError(f"{label} is cut short or damaged: it is not valid {encoding}.") from None
        letters = re.findall(r"[^\x00-\x7f]", data.decode(errors="replace"))
        if letters.count("\ufffd") > len(letters) / 10:  # more than a stray byte
            encoding = _code_page(data)
        report.note(f"Not clean UTF-8, so read as {encoding} as far as it goes. Check any accented names.", label)
        text = data.decode(encoding, errors="replace")
    if "\0" in text.rstrip("\0"):
        raise XlfishError(f"{label} is not a text file.")
    return re.sub(r"\r+\n|\r", "\n", text.rstrip("\0\x1a"))


def _code_page(data: bytes) -> str:
    """Western European, unless that makes more of a jumble than another page does."""
    from charset_normalizer import from_bytes

    guesses = from_bytes(data[:100_000], cp_isolation=_CODE_PAGES)
    best = guesses.best()
    western = [guess for guess in guesses if "cp1252" in guess.could_be_from_charset]
    return "cp1252" if best is None or (western and western[0].chaos <= best.chaos + 0.05) else best.encoding


def split(text: str, label: str) -> Grid:
    """Delimited text as a grid whose places are lines of the file."""
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?[;,\t]*', lines[0], re.I):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator([line for line in lines[:_LINES_SAMPLED] if line.strip()])
    if separator == " ":
        lines = [line.strip().replace("\t", " ") for line in lines]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows: list[list[Cell]] = []
    starts = [1]
    try:
        for row in reader:
            rows.append([cell or None for cell in row] if "" in row else list(row))
            starts.append(reader.line_num + 1)
    except csv.Error as error:
        raise XlfishError(
            f"This line cannot be split ({error}). Look for a stray quote.", f"{label}, line {starts[-1]}"
        ) from error
    if "'" in text:
        rows = [[_unguarded(cell) for cell in row] for row in rows]
    if rows and any(as_text(cell).endswith("\n") for cell in rows[-1]):  # it ran on to the end of the file
        raise XlfishError("A quote opens here and never closes. Remove it.", f"{label}, line {starts[-2]}")
    return Grid(rows, label, lambda row, _: f"{label}, line {starts[row]}", separator)


def _unguarded(cell: Cell) -> Cell:
    return cell[1:] if isinstance(cell, str) and cell[0] == "'" and _FORMULA.match(cell) else cell


def _separator(lines: list[str]) -> str:
    """The one that splits the most lines into the same number of cells. A comma may be a decimal mark."""
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]
    agreeing: dict[str, int] = {}
    for separator in _SEPARATORS:
        counts = Counter(line.count(separator) for line in unquoted if separator in line)
        has_heading = any(separator in line and not re.search(r"\d,\d", line) for line in unquoted)
        if counts and (separator != "," or has_heading or not agreeing):
            agreeing[separator] = counts.total() + max(counts.values())
    best = max(agreeing, key=lambda separator: agreeing[separator], default=" ")
    return best if agreeing.get(best, 0) >= len(lines) / 2 else " "


def to_csv(rows: Rows) -> str:
    """Full precision. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else as_text(cell) for cell in row]
        for row in rows
    )
    return output.getvalue()
