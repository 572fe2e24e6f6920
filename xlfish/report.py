"""How xlfish tells the user things: failures, warnings, notes and progress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

Progress = Callable[[str, int, int], None]
"""Called with the work's name, the steps done and the steps in all. It may raise to cancel."""

MOST_PROBLEMS_SHOWN = 25


def no_progress(work: str, done: int, total: int) -> None:
    """The progress callback that shows nothing."""


@dataclass(frozen=True)
class Message:
    """Something to tell, and the place it is about: `Data!F12`, or a file and line."""

    level: Literal["problem", "warning", "note"]
    text: str
    place: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text


class XlfishError(Exception):
    """A failure that the user can mend. Its text is the whole message; no traceback is shown."""

    def __init__(self, text: str, place: str = "") -> None:
        super().__init__(f"{place}: {text}" if place else text)
        self.text, self.place = text, place


class XlfishWarning(UserWarning):
    """How a script is told what the command line prints as a warning."""


class InputError(XlfishError):
    """All the problems found in the input. Its place is that of the first."""

    def __init__(self, problems: Sequence[Message]) -> None:
        lines = [str(problem) for problem in problems[:MOST_PROBLEMS_SHOWN]]
        if len(problems) > len(lines):
            lines.append(f"... and {len(problems) - len(lines):,} more.")
        heading = [f"{len(problems):,} problems in the input:"] if len(problems) > 1 else []
        super().__init__("\n  ".join(heading + lines))
        self.place = problems[0].place
        self.problems = tuple(problems)


class Report:
    """Collects messages, so that all problems are told together and nothing is changed silently."""

    def __init__(self) -> None:
        self._messages: dict[Message, None] = {}  # an ordered set: inputs may be read twice in a run

    def problem(self, text: str, place: str = "") -> None:
        """The work cannot go on."""
        self._messages[Message("problem", text, place)] = None

    def warn(self, text: str, place: str = "") -> None:
        """Legal, but probably a mistake."""
        self._messages[Message("warning", text, place)] = None

    def note(self, text: str, place: str = "") -> None:
        """Something was left out, filled in or converted."""
        self._messages[Message("note", text, place)] = None

    def add(self, message: Message) -> None:
        self._messages[message] = None

    def withdraw(self, message: Message) -> None:
        del self._messages[message]

    def extend(self, other: "Report") -> None:
        self._messages.update(other._messages)

    @property
    def messages(self) -> list[Message]:
        return list(self._messages)

    @property
    def problems(self) -> list[Message]:
        return [message for message in self._messages if message.level == "problem"]

    @property
    def warnings(self) -> list[Message]:
        return [message for message in self._messages if message.level == "warning"]

    def raise_problems(self) -> None:
        if problems := self.problems:
            raise InputError(problems)


def count(number: int, noun: str, plural: str = "") -> str:
    """`1 cell`, `1,200 cells`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Sequence[object], most: int = 6, between: str = ", ") -> str:
    """`a, b, c and 4 more`."""
    shown = between.join(str(item) for item in items[:most])
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def suggestion(word: str, known: Sequence[str]) -> str:
    """` Did you mean x?` for the nearest known word, or nothing."""
    from difflib import get_close_matches

    nearest = get_close_matches(word, known, n=1)
    return f" Did you mean {nearest[0]}?" if nearest else ""
