"""The checklist in plain words that every fit ends with."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlfish.report import listing

EVEN_SO = ", but look"  # in the finding of a check that passed, and yet has something to show


@dataclass(frozen=True)
class Check:
    """One line of a verdict. A failed check's finding ends with what to do next."""

    name: str
    passed: bool
    finding: str


def check(name: str, faults: Sequence[object], passed: str, failed: str) -> Check:
    """`{}` in the text of failure stands for the faults."""
    return Check(name, not faults, failed.format(listing(faults)) if faults else passed)
