"""Setting Excel's Solver up on the Model sheet, and the line that says whether it can be used."""

from itertools import groupby

from xlfish.book import styles
from xlfish.book.builder import Page
from xlfish.cells import Area, quoted
from xlfish.kit.building.draft import Draft
from xlfish.kit.running.reader import Reader
from xlfish.report import Report, XlfishError
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs import reading
from xlfish.sheets.stam.inputs.review import review_data
from xlfish.sheets.stam.inputs.shape import Shape

MOST_UNKNOWNS = 200  # Solver's limit
LONGEST_ADDRESS = 255  # that VBA, in which Solver's dialog is written, takes for a range
TURNING_ON = "If the Data tab lacks it: File > Options > Add-ins > Go (Mac: Tools > Excel Add-ins)."


def _estimated(draft: Draft, shape: Shape) -> list[bool]:
    """Whether Fit would estimate each parameter. Until the data allow a fit, the settings alone must tell."""
    headings, *rows = draft.rows[layout.PARAMETER_TABLE.name]
    try:
        used = review_data(reading.read(Reader(draft, Report())), Report()).used.tolist()
    except XlfishError:
        used, power = [True] * len(rows), Reader(draft, Report()).span(layout.POWER_AGES)
        by_age = [bool(power and power[0] <= age <= power[1]) for ages in shape.surveys.values() for age in ages]
        used[shape.parameters.beta] = by_age + [False] * len(shape.totals)
    return [is_used and row[headings.index("hold")] != "yes" for is_used, row in zip(used, rows, strict=True)]


def _runs(column: Area, chosen: list[bool]) -> list[Area]:
    groups = (list(group) for is_chosen, group in groupby(range(len(chosen)), chosen.__getitem__) if is_chosen)
    return [column.part(group[0], 0, len(group)) for group in groups]


def set_up_solver(page: Page, draft: Draft, shape: Shape, uses: Area, line: Area) -> None:
    """Solver takes fixed cells, so the line tells when they are no longer those that `uses` marks as estimated."""
    areas, chosen = page.builder.areas, _estimated(draft, shape)
    parameters = areas[layout.PARAMETERS.name]
    if not 0 < len(",".join(page.ref(run, "both") for run in _runs(parameters, chosen))) <= LONGEST_ADDRESS:
        chosen = [True] * len(chosen)
    # These names are where Solver keeps its model: minimise, with GRG, and without its default of keeping
    # variables above zero, which would forbid any F under 1.
    model = {
        "opt": areas[layout.OBJECTIVE.name].absolute,
        "adj": ",".join(run.absolute for run in _runs(parameters, chosen)),
        "typ": 2,
        "val": 0,
        "num": 0,
        "eng": 1,
        "neg": 2,
        "ver": 3,
    }
    for name, definition in model.items():
        page.builder.workbook.define_name(f"{quoted(page.name)}!solver_{name}", f"={definition}")

    estimated, *given = (f'COUNTIF({page.ref(area)},"estimated")' for area in (uses, *_runs(uses, chosen)))
    is_right = f"AND({estimated}={sum(chosen)},{'+'.join(given)}={sum(chosen)})"
    too_many = f"Too many for Solver, which takes at most {MOST_UNKNOWNS} unknowns. Use Fit."
    other = "Before using Solver, give it just the values marked estimated: it was set up for others."
    ready = f"Solver is set up. {TURNING_ON}"
    page.formula(
        line.row,
        line.column,
        f'IF({estimated}>{MOST_UNKNOWNS},"{too_many}",IF({is_right},"{ready}","{other}"))',
        "help",
    )
    page.highlight(line, f'LEFT({page.ref(line.part(0, 0), "both")},6)<>"Solver"', styles.CAUTION)
