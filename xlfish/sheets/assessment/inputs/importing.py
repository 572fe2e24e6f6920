"""Import between separate workbooks: one's results become another's inputs, by the same links."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

from xlfish.cells import Cell
from xlfish.formats.records import Heading
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.building.sizing import positive
from xlfish.kit.importing.assignments import Assignment, set_values
from xlfish.kit.running.freshness import state_of
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Workspace
from xlfish.report import Report, XlfishError, count
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.inputs import links
from xlfish.sheets.assessment.inputs.links import Oldest
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.survey import layout as survey
from xlfish.sheets.survey.inputs.reading import season


def holds(workspace: Workspace, method: str) -> bool:
    return workspace.has(layout.USUAL.parts[method].status)


def take_results(workbooks: Mapping[str, Workspace], data: Data, oldest: Oldest | None, report: Report) -> None:
    """Add to `data` what the workbooks have for its tables, unless the files gave any of the same cells.

    Their CVs are not taken: sigma and rho would then also apply to the files' other years and surveys.
    """
    chain = next((one for one in layout.CHAINS.values() if one.stock.catch in data), layout.USUAL)
    plus_ages = data.get(chain.stock.survey_plus_age, {})
    for label, workspace in workbooks.items():
        workspace.feeds = layout.chain_in(workspace.ranges.book.names()).feeds if workspace.has(layout.LINKS) else {}
        by_age = links.has_ages(workspace)
        offered = [
            one
            for one in links.links_of(chain, by_age)
            if one.target in data and one.name not in ("sigma", "rho") and holds(workspace, one.giver)
            if by_age or one.name not in links.NEED_AGES
        ]
        if not offered:
            raise XlfishError("This workbook has no results that this method can take. To copy it, use Rebuild.", label)
        for link in offered:
            if not (state := state_of(workspace, chain.parts[link.giver].main)).is_usable:
                raise XlfishError(f"Its results cannot be taken. {state.text}", label)
            if "Failed checks" in state.text or not state.is_done:
                report.warn(state.text, label)
            values, contents = (
                links.given(link, workspace, link.factor, oldest, PurePath(label).stem, plus_ages),
                data[link.target],
            )
            if any(contents.get(key, {}).get(heading) is not None for key, heading in values):
                report.note(
                    f"Its {link.name} were passed over, because {link.target.name} already has such values.", label
                )
                continue
            for (key, heading), value in values.items():
                contents.setdefault(key, {})[heading] = value
            report.note(
                f"{count(len(values), 'value')} of {link.source.name} went to {link.target.name} ({link.units}).", label
            )


def into_stock(
    stock: StockNames,
    workbooks: Mapping[str, Workspace],
    draft: Draft,
    data: Data,
    assignments: Sequence[Assignment],
    report: Report,
) -> None:
    ages = [age for _, age in positive(data[stock.catch])]
    for label, workspace in workbooks.items():
        if holds(workspace, "market"):
            ages.append(links.oldest_of("market", workspace).age)
            draft[stock.plus_group] = ["yes"]
        if holds(workspace, "survey"):
            row = data[stock.surveys].setdefault((PurePath(label).stem,), {})
            if row.get("time") is None:
                row["time"] = _time_of(workspace, label, report)
            if not links.has_ages(workspace):
                _list_without_ages(workspace, stock, row, label, report)
            elif (last := links.oldest_of("survey", workspace)).is_plus_group:
                data[stock.survey_plus_age].setdefault((PurePath(label).stem,), {"plus_age": last.age})
    sizes = (stock.ages, stock.plus_group)
    set_values(draft, [one for one in assignments if one.name in (name.name for name in sizes)], sizes, report)
    oldest = Oldest(
        (Reader(draft, Report()).span(stock.ages) or (0, max(ages, default=0)))[1],
        draft[stock.plus_group] == ["yes"],
    )
    take_results(workbooks, data, oldest, report)


def _time_of(workspace: Workspace, label: str, report: Report) -> float:
    try:
        return sum(season(Reader(workspace, report))) / 2
    except XlfishError as error:
        raise XlfishError(error.text, f"{label}, {error.place}") from error


def _list_without_ages(
    workspace: Workspace, stock: StockNames, row: dict[Heading, Cell], label: str, report: Report
) -> None:
    """`row` is the survey's in the stock's table of them. What the user's files say there stands."""
    row["measures"] = row.get("measures") or links.measure_of(workspace)
    report.note(f"Its index has no ages. It measures {row['measures']}, at {row['time']:g} of the year.", label)
    is_ranged = any(map(workspace.reader.number, (survey.FROM_MM, survey.BELOW_MM)))
    if is_ranged and row.get("first_age") is None and row.get("last_age") is None:
        text = "Its index is of a range of lengths, and is taken to be of all ages."
        report.warn(f"{text} Give it the ages that those lengths are of, in {stock.surveys.name}.", label)
