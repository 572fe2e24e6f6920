"""Screening of codes: blanks, and one code spelt in two ways."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from xlfish.methods.codes import AS_TEXT, CHANGED, changed_codes
from xlfish.methods.market.data.tables import Codes
from xlfish.methods.market.screening.findings import Findings

Column = tuple[Findings, str, Codes]


def essence(code: str) -> str:
    """What is left after the changes that spreadsheets and typists make: `03`, `3`, `3.0` and ` 3` are all `3`."""
    plain = "".join(unicodedata.normalize("NFKC", code).casefold().split())
    number = re.fullmatch(r"0*(\d+)(?:[.,]0*)?", plain)
    return number[1] if number else plain


def screen_codes(what: str, columns: Sequence[Column]) -> None:
    """Two spellings would be two levels, one with the samples and the other with the landings."""
    seen: dict[str, tuple[str, str]] = {}
    for findings, column, codes in columns:
        levels, first = np.unique(codes, return_index=True)
        if len(changed := first[changed_codes(levels)]):
            text = f'The {what} is "{codes[changed.min()]}". {CHANGED}. {AS_TEXT}'
            findings.report.warn(text, findings.place(changed.min(), column))
        for row, code in sorted(zip(first.tolist(), levels.tolist(), strict=True)):
            if not code.strip():
                findings.tell("problem", codes == code, column, lambda _: f"The {what} is missing. Fill it in.")
                continue
            place = findings.place(row, column)
            other, other_place = seen.setdefault(essence(code), (code, place))
            if other != code:
                findings.report.problem(
                    f'The {what} is "{code}" here but "{other}" at {other_place}. Codes are text, so these would count '
                    "as two. Write them alike (in cells formatted as text), or give them clearly different names.",
                    place,
                )
