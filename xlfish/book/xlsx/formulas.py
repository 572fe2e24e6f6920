"""What a formula's text tells: whether our engine can be trusted with it, and which cells it reads."""

import re
import zlib
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate

from xlfish.book.xlsx.package import Package
from xlfish.book.xlsx.worksheet import Formula
from xlfish.cells import MOST_COLUMNS, MOST_ROWS, Area, column_number, quoted

# Each of these is compared with LibreOffice in the tests. The engine knows more, but it is silently wrong
# in places (ROW or EXACT of a range, for one), and a missing number is better than a wrong one.
TRUSTED = frozenset(
    """ABS ADDRESS AND AVERAGE AVERAGEIF AVERAGEIFS CHOOSE CONCATENATE CORREL COUNT COUNTA COUNTIF COUNTIFS EXP
    FALSE FIND FIXED GEOMEAN HLOOKUP HYPERLINK IF IFERROR INDEX INT INTERCEPT ISBLANK ISERROR ISNUMBER ISTEXT LARGE
    LEFT LEN LN LOG LOG10 LOWER MATCH MAX MEDIAN MID MIN MOD N NA NOT OR PERCENTILE PERCENTILE.INC PI POWER PRODUCT
    QUARTILE RIGHT ROUND ROUNDDOWN ROUNDUP ROWS SIGN SLOPE SMALL SQRT STDEV STDEV.P STDEV.S SUBSTITUTE SUM SUMIF
    SUMIFS SUMPRODUCT SUMSQ TINV TRIM TRUE UPPER VAR VAR.S VLOOKUP""".split()  # noqa: SIM905
)
TRUSTED_ON_ARRAYS = frozenset({"SUM", "SUMPRODUCT"})
ADD_IN_CALL = re.compile(r"XF_\w+\(", re.I)
_MAY_READ_ANYTHING = frozenset({"INDIRECT", "OFFSET", "TABLE"})

_STRING = re.compile(r'"[^"]*"')
_QUOTED_SHEET = re.compile(r"'[^']*'")
_CALL = re.compile(r"(?<![\w.])([\w.]++)\(")
_WORD = re.compile(r"[^\W\d][\w.]*")
_ROW_NUMBER = re.compile(r"\d(?:(?<=[$!(,:*/+=-][A-Z]\d)|(?<=\$\d))\d*+(?![\w.(!'])")
_CORNER = r"(\$?)([A-Z]{1,3})(\$?)(\d+)"
_ADDRESS = re.compile(r"[$A-Z][$A-Z]{0,4}+(?:\d++|:\$[A-Z]++(?![$\d]))")
_REFERENCE = re.compile(
    r"(?<![\w.$\]])(?:('(?:[^']|'')+'|(?:\[\d+\])?[\w.]+(?::[\w.]+)?)!)?"
    rf"(?:{_CORNER}(?::{_CORNER})?|(\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?\d+:\$?\d+))(?![\w(!])"
)


def _without_text(formula: str) -> str:
    return _STRING.sub('""', formula) if '"' in formula else formula


def without_add_in_link(formula: str) -> str:
    """Excel saves a call to an add-in's function as a link to the add-in's file."""
    return re.sub(r"(?:\[\d+\]!|_xludf\.)(?=XF_)", "", formula, flags=re.I) if "_" in formula else formula


def is_one_add_in_call(formula: str) -> bool:
    text = _QUOTED_SHEET.sub("", _without_text(without_add_in_link(formula))).strip()
    depths = list(accumulate((letter == "(") - (letter == ")") for letter in text.partition("(")[2]))
    return bool(ADD_IN_CALL.match(text)) and -1 in depths and depths.index(-1) == len(depths) - 1


def spelt_out(formula: Formula) -> str:
    """As its own cell shows it. A file stores a formula that was filled down or across only once."""
    text = f"={without_add_in_link(formula.text)}"
    if formula.shift != (0, 0):
        from openpyxl.formula.translate import Translator

        text = Translator(text, "A1").translate_formula(row_delta=formula.shift[0], col_delta=formula.shift[1])
    return text


def for_the_engine(formula: Formula) -> str:
    """A formula with an add-in's function in it, spelt so that the engine does what Excel does."""
    text = spelt_out(formula)
    # The engine would pass 0 for an argument that is left out, as in f(a,,c).
    calls, pieces = [], re.findall(r"""\"[^"]*"|'[^']*'|[\w.]*\(|[^\s]|\s+""", text)
    for at, piece in enumerate(pieces):
        if piece.endswith("(") or piece == "{":
            calls.append(bool(ADD_IN_CALL.match(piece)))
        elif piece in (")", "}") and calls:
            calls.pop()
        following = next((later for later in pieces[at + 1 :] if later.strip()), "")
        if calls and calls[-1] and (piece == "," or piece.endswith("(")) and following in (",", ")"):
            pieces[at] += '""'
    text = "".join(pieces)
    return f"=INDEX({text[1:]},1,1)" if not formula.is_array and is_one_add_in_call(formula.text) else text


def with_values(formula: str, sheet: str, names: Mapping[str, Area | None], show: Callable[[Area], str]) -> str:
    """The formula with what `show` gives in place of each reference and name."""

    def replaced(match: re.Match[str]) -> str:
        text = match[0]
        area = names.get(text.lower()) or Area.parse(text if "!" in text else f"{quoted(sheet)}!{text}")
        return show(area) if area and not text.startswith('"') else text

    return re.sub(rf"{_STRING.pattern}|{_REFERENCE.pattern}|{_WORD.pattern}+(?!\()", replaced, formula)


def _joined(formulas: Iterable[Formula]) -> str:
    return "\0".join([formula.text for formula in formulas])


@lru_cache(maxsize=4)  # a run recalculates the same formulas several times
def _shapes(formulas: str) -> str:
    """The distinct texts without their row numbers, for finding functions and names."""
    return "\n".join(set(_ROW_NUMBER.sub("", formulas).split("\0")))


@lru_cache(maxsize=4)
def _words(formulas: str) -> frozenset[str]:
    return frozenset(_WORD.findall(_without_text(_shapes(formulas)).lower()))


@lru_cache(maxsize=4)
def _sheets_named(formulas: str, sheets: tuple[str, ...]) -> frozenset[str]:
    text, spellings = formulas.lower(), {name: name.lower().replace("'", "''") for name in sheets}
    return frozenset(name for name, spelt in spellings.items() if f"{spelt}!" in text or f"{spelt}'!" in text)


def outlines(formulas: Sequence[str]) -> list[str]:
    """A short code for each formula that stays the same when cells move, or another program saves it."""
    return list(map(_outline, _ADDRESS.sub("", "\0".join(formulas)).split("\0")))


@lru_cache(maxsize=4096)
def _outline(formula: str) -> str:
    text = re.sub(r"""\"[^"]*"|'[^']*'!?|[\w.]*!|_xlfn\.|[\s:@]""", "", formula).upper()
    text = re.sub(r"(?<![\w.])\d[\d.]*(?:E[+-]?\d+)?", lambda number: f"{float(number[0]):.12g}", text)
    return f"{zlib.crc32(text.encode()):08x}"


def _functions(formula: str) -> set[str]:
    return {name.upper().removeprefix("_XLFN.") for name in set(_CALL.findall(formula))}


def _array_arguments(formula: str) -> str:
    """What stands inside the SUMPRODUCTs."""
    inside = []
    for call in re.finditer(r"SUMPRODUCT\(", formula, re.I):
        depth = 1
        for letter in formula[call.end() :]:
            depth += (letter == "(") - (letter == ")")
            if not depth:
                break
            inside.append(letter)
    return ",".join("".join(inside).split("SUMPRODUCT"))


@lru_cache(maxsize=2048)
def _is_trusted(text: str, is_array: bool, computed_names: frozenset[str], ours: frozenset[str]) -> bool:
    text = _without_text(without_add_in_link(text))
    if "[" in text:  # another workbook, or an Excel table
        return False
    text = _QUOTED_SHEET.sub("''", text) if "'" in text else text
    if computed_names and not computed_names.isdisjoint(_WORD.findall(text.lower())):
        return False
    on_arrays = text if is_array else _array_arguments(text)
    on_arrays = re.sub(r"INDEX\((?=XF_)", "", on_arrays, flags=re.I)
    return _functions(text) - ours <= TRUSTED and _functions(on_arrays) - ours <= TRUSTED_ON_ARRAYS


class Inspector:
    """Reads the formulas of one workbook."""

    def __init__(self, package: Package, add_in_functions: Collection[str] = ()) -> None:
        self._package, self._ours = package, frozenset(add_in_functions)
        self._definitions = defaultdict(list)
        for name, text, _ in package.definitions:
            self._definitions[name].append(text)
        self._computed_names = frozenset(
            name
            for name, texts in self._definitions.items()
            if not name.startswith(("_xl", "solver_")) and not all(map(self._is_fixed_cells, texts))
        )
        self._sheets = {name.lower(): name for name in package.sheet_names}

    def _is_fixed_cells(self, text: str) -> bool:
        area = self._package.area(text)
        return "#REF!" in text or (area is not None and text.rpartition("!")[2].count("$") in (2, 4))

    def doubtful(self, formulas: Iterable[Formula]) -> list[Formula]:
        """Those that the engine might get wrong."""
        formulas = list(formulas)
        plain = [f for f in formulas if not f.is_array and "SUMPRODUCT" not in f.text.upper()]
        if self._is_trusted(_shapes(_joined(plain)), False):  # the usual case, at once
            formulas = [f for f in formulas if f.is_array or "SUMPRODUCT" in f.text.upper()]
        return [formula for formula in formulas if not self._is_trusted(formula.text, formula.is_array)]

    def _is_trusted(self, text: str, is_array: bool) -> bool:
        return _is_trusted(text, is_array, self._computed_names, self._ours)

    def sheets_read(self, formulas: Sequence[Formula]) -> set[str]:
        """The sheets that trusted formulas name, directly or through a name; it may list too many."""
        text, sheets = _joined(formulas), tuple(self._package.sheet_names)
        definitions = [one for name in self._definitions.keys() & _words(text) for one in self._definitions[name]]
        return {*_sheets_named(text, sheets), *_sheets_named("\0".join(definitions), sheets)}

    @cached_property
    def _tables(self) -> dict[str, Area]:
        return self._package.excel_tables()

    def precedents(self, formula: Formula, depth: int = 0) -> list[Area] | None:
        """The cells of this workbook that a formula reads, or a few more; None if it may read any."""
        text = _without_text(formula.text)
        if depth > 8 or _functions(text) & _MAY_READ_ANYTHING:
            return None
        areas = []
        for prefix, *corners, whole in _REFERENCE.findall(text):
            name = prefix.strip("'").replace("''", "'") or formula.area.sheet
            if "[" in name:
                continue
            sheet = self._sheets.get(name.lower())
            if sheet is None or (depth and corners[1] and not (corners[0] and corners[2])):
                return None  # a span of sheets, or a name that is relative to the cell that uses it
            areas.append(_whole(sheet, whole, formula.shift) if whole else _block(sheet, corners, formula.shift))
        if re.search(r"\):|:[\w.]+\(", text):
            return None  # a range that a function bounds
        for word in set(_WORD.findall(text.lower())):
            if word in self._tables:
                areas.append(self._tables[word])
            for definition in self._definitions.get(word, ()):
                inner = self.precedents(formula._replace(text=definition, shift=(0, 0)), depth + 1)
                if inner is None:
                    return None
                areas += inner
        return areas


def _block(sheet: str, corners: list[str], shift: tuple[int, int]) -> Area:
    ends = [corners[:4], corners[4:] if corners[5] else corners[:4]]
    rows = sorted(int(row) + (0 if fixed else shift[0]) for _, _, fixed, row in ends)
    columns = sorted(column_number(letters) + (0 if fixed else shift[1]) for fixed, letters, _, _ in ends)
    return Area(sheet, rows[0], columns[0], rows[1] - rows[0] + 1, columns[1] - columns[0] + 1)


def _whole(sheet: str, span: str, shift: tuple[int, int]) -> Area:
    """Whole columns (`A:C`) or rows (`1:3`)."""
    are_rows = span[-1].isdigit()
    position, move = (int, shift[0]) if are_rows else (column_number, shift[1])
    first, last = sorted(position(end.lstrip("$")) + (0 if "$" in end else move) for end in span.split(":"))
    if are_rows:
        return Area(sheet, first, 1, last - first + 1, MOST_COLUMNS)
    return Area(sheet, 1, first, MOST_ROWS, last - first + 1)
