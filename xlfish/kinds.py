"""What an input cell may hold. One declaration drives the reader, Excel's validation and the docs."""

from typing import NamedTuple

LARGEST = 1e15


class Number(NamedTuple):
    low: float = -LARGEST
    high: float = LARGEST
    whole: bool = False
    above: bool = False  # `low` itself is not allowed

    def allows(self, value: float) -> bool:
        in_range = (value > self.low if self.above else value >= self.low) and value <= self.high
        return in_range and (not self.whole or float(value).is_integer())

    def __str__(self) -> str:
        noun = "a whole number" if self.whole else "a number"
        low, high = f"{self.low:.12g}", f"{self.high:.12g}"
        if self.high == LARGEST:
            if self.low == -LARGEST:
                return noun
            return f"{noun} above {low}" if self.above else f"{noun}, {low} or more"
        return f"{noun} above {low}, at most {high}" if self.above else f"{noun} from {low} to {high}"


class Choice(NamedTuple):
    options: tuple[str, ...]

    def __str__(self) -> str:
        return ", ".join(self.options[:-1]) + " or " + self.options[-1]


class Text(NamedTuple):
    def __str__(self) -> str:
        return "text"


Kind = Number | Choice | Text


class Field(NamedTuple):
    """A column of a table."""

    heading: str
    kind: Kind = Number()
    number_format: str = "General"
    unit: str = ""
    label: str = ""  # what a reader sees for the heading, if `book/words.py` would not get it right
    words: tuple[tuple[str, str], ...] = ()  # what a reader sees for each code that its cells may hold
    is_newer: bool = False  # of a result: an older workbook lacks the column, and a run does without it


def texts(*headings: str) -> tuple[Field, ...]:
    return tuple(Field(heading, Text()) for heading in headings)


def numbers(number_format: str, *headings: str, unit: str = "") -> tuple[Field, ...]:
    return tuple(Field(heading, Number(), number_format, unit) for heading in headings)


YES_NO = Choice(("yes", "no"))
YEAR = Number(1, 9999, whole=True)
AGE = Number(0, 200, whole=True)
AMOUNT = Number(0)
POSITIVE = Number(0, above=True)
PROPORTION = Number(0, 1)
P_VALUE = Field("p_value", Number(), '[<0.001]"<0.001";0.000', label="p-value")

YEAR_KEY, AGE_KEY = Field("year", YEAR, "0"), Field("age", AGE, "0")
