"""From one model's workbook to another's: the inputs that have the same name after the prefix."""

from collections.abc import Sequence

from xlfish.book.layout import Name, Table, Value
from xlfish.kit.building.draft import Data, Draft
from xlfish.kit.importing.pasting import awaits_data, cells_so_far
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running.workspace import Workspace
from xlfish.report import XlfishError
from xlfish.sheets.stock.layout import StockNames

UNLIKE = ("convention", "keep_data", "shrink_recruits")  # each workbook has its own


def twin(name: str, model: StockNames) -> str:
    """The name under that model's prefix, or nothing if it would mean something else there."""
    rest = name.partition("_")[2]
    return "" if rest in UNLIKE else f"{model.prefix}_{rest}"


def carry_stock(
    workspace: Workspace, source: StockNames, target: StockNames, inputs: Sequence[Name], draft: Draft
) -> Data:
    """The tables among the target's `inputs`. The settings go straight into the draft."""
    workspace.ranges.require([table.name for table in (source.catch, source.surveys)])
    data: Data = {table: {} for table in inputs if isinstance(table, Table)}
    draft.awaits_data = awaits_data(workspace)
    for name in (*inputs, target.fbar_guess, target.source):
        if not workspace.has(own := name._replace(name=twin(name.name, source))):
            continue
        if isinstance(name, Value) and isinstance(own, Value):
            draft[name] = cells_so_far(workspace, own)
        elif isinstance(name, Table) and isinstance(own, Table):
            data[name] = contents_of(workspace.reader, source.surveys if name == target.surveys else own)
    workspace.report.raise_problems()
    measures = next(field.kind for field in target.surveys.fields if field.heading == "measures")
    for (survey,), row in data[target.surveys].items():
        if row["measures"] and row["measures"] not in getattr(measures, "options", ()):
            text = f"Survey {survey} measures {row['measures']}, which {target.model} cannot fit. Remove it first."
            raise XlfishError(text, workspace.reader.place(source.surveys))
    return data
