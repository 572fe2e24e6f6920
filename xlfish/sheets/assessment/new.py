"""Make an assessment: the example, from fitted market and survey workbooks, or from another (rebuild)."""

from collections.abc import Sequence
from functools import partial
from pathlib import PurePath

from xlfish.formats.tables import read_files
from xlfish.kit.building.account import accounting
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
from xlfish.sheets.assessment.inputs.links import OFF_WITHOUT_AGES, has_ages, links_of
from xlfish.sheets.assessment.inputs.recruits import recruit_forecast
from xlfish.sheets.assessment.layout import Chain, module_of
from xlfish.sheets.assessment.pages import Parts, build
from xlfish.sheets.market import layout as market
from xlfish.sheets.stam import layout as stam
from xlfish.sheets.stam import new as new_stam
from xlfish.sheets.statespace import layout as statespace
from xlfish.sheets.statespace import new as new_statespace
from xlfish.sheets.stock.carrying import carry_stock, twin
from xlfish.sheets.survey import layout as survey
from xlfish.sheets.weights import layout as weights
from xlfish.sheets.weights import new as new_weights


def create(sources: Sources, assignments: Sequence[Assignment], report: Report, progress: Progress) -> bytes:
    draft = Draft(layout.NAMES)
    chain, own, rest = _sorted(assignments, draft, report)
    if sources.paths:
        parts, unlinked = _joined(chain, sources, draft, own, progress)
    else:
        parts, unlinked = example(chain, draft, own, progress), ()
    set_values(draft, rest, layout.NAMES, report)
    _set_links(chain, draft, {(name,): {"use": "typed"} for name in unlinked})
    set_tables(draft, rest, layout.NAMES, report)
    return build(chain, draft, parts, report)


def gather(sources: Sources, assignments: Sequence[Assignment]) -> None:
    """All the tables that an assessment takes from files are the stock's."""
    chain, own, _ = _sorted(assignments, Draft(layout.NAMES), sources.report)
    sources.method = chain.model
    module_of(chain.model, "new").gather(sources, own[chain.model])


def _sorted(
    assignments: Sequence[Assignment], draft: Draft, report: Report
) -> tuple[Chain, dict[str, list[Assignment]], list[Assignment]]:
    """The chain that they ask for, those of each of its parts, and the assessment's own."""
    set_values(draft, [one for one in assignments if one.name == layout.MODEL.name], layout.NAMES, report)
    chain = _asked(Reader(draft, report))
    own = {method: [one for one in assignments if one.name.startswith(f"{method}_")] for method in chain.parts}
    rest = [one for one in assignments if not any(one in some for some in own.values())]
    for one in rest:
        if (model := one.name.partition("_")[0]) in layout.CHAINS:
            text = f"{one.name} is for the model {model}, but {layout.MODEL.name} is {chain.model}. Change one of them."
            raise XlfishError(text, one.origin)
    return chain, own, rest


def _asked(reader: Reader) -> Chain:
    model = reader.text(layout.MODEL)
    reader.report.raise_problems()
    return layout.CHAINS[model]


def _set_links(chain: Chain, draft: Draft, chosen: Contents) -> None:
    usual: Contents = {(link.name,): {"use": "linked", "factor": link.factor} for link in links_of(chain)}
    draft.set_table(layout.LINKS, usual, {key: row | chosen.get(key, {}) for key, row in usual.items()})


def _carried(method: str, workspace: Workspace, report: Report, assignments: Sequence[Assignment] = ()) -> Outcome:
    """The assignments change only our copy of the workbook."""
    for one in assignments:
        assign(workspace, one, declared(one, module_of(method, "layout").NAMES), report)
        report.raise_problems()
        workspace.commit()
    outcome: Outcome = module_of(method, "new").rebuild(workspace.reporting_to(report))
    return outcome


def _joined(
    chain: Chain, sources: Sources, draft: Draft, own: dict[str, list[Assignment]], progress: Progress
) -> tuple[Parts, tuple[str, ...]]:
    """The results of the two workbooks tell the other methods what size to be. Also gives the links of no use."""
    paths, report, sources.method = sources.paths, sources.report, chain.model
    workbooks, _ = own_workbooks(read_files([path for path in paths if path.is_file()]), report)
    found = {
        method: [label for label, one in workbooks.items() if holds(one, method)] for method in ("market", "survey")
    }
    if any(len(labels) != 1 for labels in found.values()) or len(workbooks) != 2:
        raise XlfishError(
            "An assessment is made from one fitted market workbook and one fitted survey workbook, each named "
            "outright, and the stock's other tables such as maturity. With only one of the two, import it into a "
            "STAM or state-space workbook."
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
    parts: Parts = {
        "market": partial(_carried, "market", workbooks[sampled], assignments=own["market"]),
        "survey": partial(_carried, "survey", workbooks[surveyed], assignments=own["survey"]),
        "weights": lambda told: new_weights.create(
            Sources([p for p in paths if p.name in workbooks], "weights", told), own["weights"], told, progress
        ),
        chain.model: lambda told: module_of(chain.model, "new").create(sources, own[chain.model], told, progress),
        "forecast": partial(recruit_forecast, [int(year) for year in years], own["forecast"]),
    }
    if has_ages(workbooks[surveyed]):
        return parts, ()
    report.note("The index has no ages, so the weights and the forecast are not linked.", surveyed)
    ages = Reader(workbooks[sampled], report).span(market.AGES) or (0, 0)
    sized = {
        weights.KEEP_DATA: "no",
        weights.TABLE_AGES: "{},{}".format(*ages),
        weights.YEARS: f"{years[0]},{years[-1]}",
    }
    empty = [*(Assignment(name.name, text, surveyed) for name, text in sized.items()), *own["weights"]]
    return parts | {
        "weights": lambda told: new_weights.create(Sources([], "weights", told), empty, told, progress)
    }, OFF_WITHOUT_AGES


def rebuild(workspace: Workspace) -> Outcome:
    inputs = [one for one in (layout.NAME, *layout.INPUTS) if one not in layout.OPTIONAL or workspace.has(one)]
    draft, reader = carried(workspace, layout.NAMES, inputs, layout.SOURCE), workspace.reader
    chain = _asked(reader)
    _set_links(chain, draft, contents_of(reader, layout.LINKS))
    workspace.report.raise_problems()
    parts: Parts = {method: partial(_carried, method, workspace) for method in chain.parts}
    if chain is (built := layout.chain_in(workspace.ranges.book.names())):
        return rebuilt(build(chain, draft, parts, workspace.report))
    parts[chain.model] = partial(_as_stam if chain is layout.USUAL else _as_statespace, workspace)
    said = (
        f"The data, and the settings that both models have, were carried over to {chain.stock.model}. The other "
        f"settings of {built.stock.model}, the choices on the Import sheet and the results stay in the old workbook."
    )
    with accounting(None):  # the Import sheet is in the old model's names, so it could not keep what has been set
        return Outcome([said], build(chain, draft, parts, workspace.report))


def _as_statespace(workspace: Workspace, report: Report) -> bytes:
    return new_statespace.convert(workspace.reporting_to(report))


def _as_stam(workspace: Workspace, report: Report) -> bytes:
    draft = Draft(stam.NAMES)
    theirs = {twin(one.name, stam.STOCK) for one in statespace.INPUTS}  # its selectivity is a result, and no setting
    shared = [one for one in stam.INPUTS if one.name in theirs]
    data = carry_stock(workspace.reporting_to(report), statespace.STOCK, stam.STOCK, shared, draft)
    return new_stam.make(draft, data, [], None, report)
