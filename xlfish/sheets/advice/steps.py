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
    options = adviser.option_lines()
    if scenarios := adviser.scenarios(draw(), progress):
        found, lines = scenarios.finding(), [*scenarios.lines(), *([scenarios.options_heading] if options else [])]
        findings = [found, adviser.intervals(draw()), *adviser.long_term.unsimulated(), *adviser.long_term.besides()]
        return Advised(found.text, findings, ["\n".join([*lines, *options])])
    if not options:
        raise XlfishError("There is no option with a value. Enter one.", adviser.reader.place(adviser.names.options))
    said = f"The catch options for {adviser.outlook.year + 1} are on the Advice sheet, with their intervals."
    more = "Rebuild adds the advised catch and ICES' catch scenarios, which this workbook lacks."
    return Advised(said, [adviser.intervals(draw())], ["\n".join(options), more])


def reference(adviser: Adviser, draw: Draw, progress: Progress) -> Advised:
    found = adviser.long_term.reference()
    return Advised(found.text, [found, *adviser.long_term.besides()])


def msy(adviser: Adviser, draw: Draw, progress: Progress) -> Advised:
    found = adviser.long_term.msy(progress)
    return Advised(found.text, [found, *adviser.long_term.besides()], adviser.long_term.point_lines())


def project(adviser: Adviser, draw: Draw, progress: Progress) -> Advised:
    found = adviser.long_term.project(draw(), progress)
    return Advised(found.text.replace("\n", " "), [adviser.intervals(draw()), found, *adviser.long_term.besides()])


STEPS: dict[str, Step] = {"advice": advice, "reference": reference, "msy": msy, "project": project}
WHOLE_JOB = ("reference", "msy", "advice")  # the steps of Run all
