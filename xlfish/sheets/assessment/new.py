"""Make an assessment: the example, from fitted market and survey workbooks, or from another (rebuild)."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import PurePath

from xlfish.formats.tables import read_files
from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.assignments import Assignment, assign, declared, set_tables, set_values
from xlfish.kit.importing.rebuilding import carried, contents_of, rebuilt
from xlfish.kit.importing.sources import Sources
from xlfish.kit.importing.workbooks import own_workbooks
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Contents, Outcome, Workspace
from xlfish.report import Progress, Report, XlfishError, listing
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.example import example
from xlfish.sheets.assessment.inputs.importing import holds
from xlfish.sheets.assessment.inputs.links import LINKS
from xlfish.sheets.assessment.inputs.recruits import recruit_forecast
from xlfish.sheets.assessment.pages import Parts, build
from xlfish.sheets.stam import new as new_stam
from xlfish.sheets.survey import layout as survey
from xlfish.sheets.weights import new as new_weights


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    draft = Draft(layout.NAMES)
    own = {method: [one for one in assignments if one.name.startswith(f"{method}_")] for method in layout.PARTS}
    rest = [one for one in assignments if not any(one in some for some in own.values())]
    parts = _joined(sources, draft, own, progress) if sources.paths else example(draft, own, progress)
    set_values(draft, rest, layout.NAMES, report)
    _set_links(draft, {})
    set_tables(draft, rest, layout.NAMES, report)
    return build(draft, parts, report)


def gather(sources: Sources, assignments: Sequence[Assignment]) -> None:
    """All the tables that an assessment takes from files are STAM's."""
    sources.method = "stam"
    new_stam.gather(sources, [one for one in assignments if one.name.startswith("stam_")])


def _set_links(draft: Draft, chosen: Contents) -> None:
    usual: Contents = {(link.name,): {"use": "linked", "factor": link.factor} for link in LINKS}
    draft.set_table(layout.LINKS, usual, usual | chosen)


def _carried(method: str, workspace: Workspace, report: Report, assignments: Sequence[Assignment] = ()) -> Outcome:
    """The assignments change only our copy of the workbook."""
    for one in assignments:
        assign(workspace, one, declared(one, import_module(f"xlfish.sheets.{method}.layout").NAMES), report)
        report.raise_problems()
        workspace.commit()
    outcome: Outcome = import_module(f"xlfish.sheets.{method}.new").rebuild(workspace.reporting_to(report))
    return outcome


def _joined(sources: Sources, draft: Draft, own: dict[str, list[Assignment]], progress: Progress) -> Parts:
    """The results of the two workbooks tell the other methods what size to be."""
    paths, report, sources.method = sources.paths, sources.report, "stam"
    workbooks, _ = own_workbooks(read_files([path for path in paths if path.is_file()]), report)
    found = {
        method: [label for label, one in workbooks.items() if holds(one, method)] for method in ("market", "survey")
    }
    if any(len(labels) != 1 for labels in found.values()) or len(workbooks) != 2:
        raise XlfishError(
            "An assessment is made from one fitted market workbook and one fitted survey workbook, each named "
            "outright, and STAM's other tables such as maturity. With only one of the two, import it into a STAM "
            "workbook."
        )
    if fixed := [one for one in own["market"] + own["survey"] if one.name.endswith("_ages")]:
        raise XlfishError(f"Set {fixed[0].name} in its own workbook, and fit that again.", fixed[0].origin)
    (sampled,), (surveyed,) = found.values()
    draft[layout.SOURCE], draft[layout.SURVEY_NAME] = (
        [f"Imported from {listing([*workbooks])}."],
        [PurePath(surveyed).stem],
    )
    years = sorted(
        key[0]
        for key in Reader(workbooks[surveyed], report)
        .table(survey.YEARS._replace(keys=survey.YEARS.fields, fields=()))
        .rows
    )
    return {
        "market": partial(_carried, "market", workbooks[sampled], assignments=own["market"]),
        "survey": partial(_carried, "survey", workbooks[surveyed], assignments=own["survey"]),
        "weights": lambda told: new_weights.create(
            Sources([p for p in paths if p.name in workbooks], "weights", told), own["weights"], told, progress
        ),
        "stam": lambda told: new_stam.create(sources, own["stam"], told, progress),
        "forecast": partial(recruit_forecast, [int(year) for year in years], own["forecast"]),
    }


def rebuild(workspace: Workspace) -> Outcome:
    draft, reader = carried(workspace, layout.NAMES, layout.INPUTS, layout.SOURCE), workspace.reader
    _set_links(draft, contents_of(reader, layout.LINKS))
    workspace.report.raise_problems()
    parts: Parts = {method: partial(_carried, method, workspace) for method in layout.PARTS}
    return rebuilt(build(draft, parts, workspace.report))
