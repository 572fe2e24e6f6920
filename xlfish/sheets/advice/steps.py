"""What each button of advice does with a fitted model, whichever it is."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlfish.kit.running.finishing import Finding
from xlfish.methods.advice.outlook import Outlook
from xlfish.report import Progress, XlfishError
from xlfish.sheets.advice.results.adviser import Adviser


class Advised(NamedTuple):
    said: str  # for the log
    findings: Sequence[Finding]
    lines: Sequence[str] = ()  # to be shown as well


Draw = Callable[[], Outlook]
"""Draws from the fit, which are made only if a step asks for them."""
Step = Callable[[Adviser, Draw, Progress], Advised]


def advice(adviser: Adviser, draw: Draw, progress: Progress) -> Advised:
    if not adviser.inputs.options:
        raise XlfishError("There is no option with a value. Enter one.", adviser.reader.place(adviser.names.options))
    said = f"The catch options for {adviser.outlook.year + 1} are on the Advice sheet, with their intervals."
    return Advised(said, [adviser.intervals(draw())], ["\n".join(adviser.option_lines())])


def reference(adviser: Adviser, draw: Draw, progress: Progress) -> Advised:
    found = adviser.long_term.reference()
    return Advised(found.text, [found])


def project(adviser: Adviser, draw: Draw, progress: Progress) -> Advised:
    found = adviser.long_term.project(draw(), progress)
    return Advised(found.text, [adviser.intervals(draw()), found])


STEPS: dict[str, Step] = {"advice": advice, "reference": reference, "project": project}
WHOLE_JOB = ("reference", "advice")  # the steps of Run all
