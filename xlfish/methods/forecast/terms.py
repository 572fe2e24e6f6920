"""The notation of a model's terms, such as `CPUE + log(lag(Harvest, 2)) + odd:SST - 1`.

It is read by this small parser and never evaluated, because the text comes from a workbook.
"""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from xlfish.report import XlfishError, suggestion

FUNCTIONS = {
    "log": "log",
    "ln": "log",
    "sqrt": "sqrt",
    "lag": "lag",
    "category": "category",
    "factor": "category",
    "c": "category",
}
PARITIES = ("odd", "even")
MOST_LETTERS, MOST_FACTORS = 1000, 4


class Factor(NamedTuple):
    """A column, and what is done to it from the inside out. `odd` and `even` need no column."""

    column: str
    steps: tuple[tuple[str, int], ...] = ()

    @property
    def lag(self) -> int:
        return sum(amount for step, amount in self.steps if step == "lag")

    def __str__(self) -> str:
        text = self.column
        for step, amount in self.steps:
            spellings = {"lag": f"lag({text}, {amount})", "power": f"{text}^{amount}", "odd": step, "even": step}
            text = spellings.get(step, f"{step}({text})")
        return text


Term = tuple[Factor, ...]  # multiplied together; none at all is the intercept


class Parser:
    def __init__(self, columns: Sequence[str]) -> None:
        self._columns = {_loose(column): column for column in columns}
        # A name may hold spaces and signs, so the known ones are tried first, and the longest of them.
        names = sorted(columns, key=len, reverse=True)
        known = "|".join(r"[\s_]+".join(map(re.escape, re.split(r"[\s_]+", name))) for name in names)
        self._token = re.compile(rf"`[^`]*`|\"[^\"]*\"|\[[^\]]*\]|(?:{known})(?![\w.(])|[\w.]+|\S", re.I)
        self._tokens: list[str] = []

    def parse(self, text: str) -> list[Term]:
        """The terms, lowest order first, each once."""
        if len(text) > MOST_LETTERS:
            raise XlfishError(f"The terms are over {MOST_LETTERS:,} letters long.")
        self._tokens = self._token.findall(text.replace("−", "-"))[::-1]
        terms: dict[frozenset[Factor], Term] = {frozenset(): ()}
        sign = "-" if self._took("-") else "+"
        while True:
            if self._peek() in ("0", "1"):
                if (self._tokens.pop() == "1") != (sign == "+"):
                    terms.pop(frozenset(), None)
            elif sign == "-":
                raise XlfishError("Only the intercept can be taken away, with - 1. To subtract columns, add a column.")
            else:
                terms |= {frozenset(term): term for term in self._crossed() if frozenset(term) not in terms}
            if not self._tokens:
                break
            if (sign := self._tokens.pop()) not in ("+", "-"):
                raise XlfishError(
                    f'Terms are joined by +, but "{sign}" follows one. Write only what stands right of the ~.'
                )
        if not terms:
            raise XlfishError("The model has no terms and no intercept.")
        return sorted(terms.values(), key=len)

    def factors(self, text: str) -> list[Factor]:
        """There are none if the terms cannot be read."""
        try:
            return [*dict.fromkeys(factor for term in self.parse(text) for factor in term)]
        except XlfishError:
            return []

    def _peek(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _took(self, token: str) -> bool:
        if self._peek() != token:
            return False
        self._tokens.pop()
        return True

    def _expect(self, token: str) -> None:
        if not self._took(token):
            raise XlfishError(
                f'A "{token}" is missing' + (f' before "{self._peek()}".' if self._tokens else " at the end.")
            )

    def _crossed(self) -> list[Term]:
        """`a*b` is `a + b + a:b`."""
        parts = [[self._factor()]]
        while self._peek() in (":", "*"):
            if self._tokens.pop() == "*":
                parts.append([])
            parts[-1].append(self._factor())
            if sum(map(len, parts)) > MOST_FACTORS:
                raise XlfishError(f"An interaction may have at most {MOST_FACTORS} parts.")
        chosen = (group for size in range(1, len(parts) + 1) for group in combinations(parts, size))
        return [tuple(dict.fromkeys(factor for part in group for factor in part)) for group in chosen]

    def _factor(self, depth: int = 0) -> Factor:
        if not self._tokens or depth > MOST_FACTORS:
            raise XlfishError("A column's name is missing, or the functions are nested too deeply.")
        word = self._tokens.pop()
        if word.lower() in PARITIES and _loose(word) not in self._columns:
            if self._took("("):  # odd(Year) says no more than odd
                self._factor(depth + 1)
                self._expect(")")
            return Factor("", ((word.lower(), 0),))
        factor = self._call(word, depth) if self._took("(") else self._column(word)
        return factor._replace(steps=(*factor.steps, ("power", self._whole(2, 4)))) if self._took("^") else factor

    def _call(self, word: str, depth: int) -> Factor:
        if word.lower() not in FUNCTIONS:
            raise XlfishError(f"There is no function {word}. The functions are log, sqrt, lag and category.")
        step, inner = FUNCTIONS[word.lower()], self._factor(depth + 1)
        amount = 0
        if step == "lag":
            amount = self._whole(1, 100) if self._took(",") or self._took(";") else 1
        self._expect(")")
        return inner._replace(steps=(*inner.steps, (step, amount)))

    def _whole(self, low: int, high: int) -> int:
        word = self._tokens.pop() if self._tokens else ""
        if not (word.isascii() and word.isdigit() and low <= int(word) <= high):
            raise XlfishError(f'A whole number from {low} to {high} is wanted, not "{word}".')
        return int(word)

    def _column(self, word: str) -> Factor:
        name = word[1:-1] if word[0] in '`"[' and len(word) > 1 else word
        if _loose(name) not in self._columns:
            raise XlfishError(f"There is no column called {name}.{suggestion(name, list(self._columns.values()))}")
        return Factor(self._columns[_loose(name)])


def _loose(name: str) -> str:
    return re.sub(r"[\s_]+", "_", name.strip().lower())
