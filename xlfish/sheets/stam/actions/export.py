"""Export a STAM workbook."""

from xlfish.book.layout import flattened
from xlfish.cells import Rows
from xlfish.formats.text import to_csv
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs import reading
from xlfish.sheets.stock.export import input_files, result_files
from xlfish.sheets.stock.standard_graphs import graph_files


def export(workspace: Workspace) -> Outcome:
    inputs, own = reading.read(workspace.reader), (layout.AGE_WEIGHTING, layout.ADVICE.options)
    files = input_files(workspace, inputs.shape, inputs.entered, flattened(layout.SETTINGS), own)
    held: Rows = [[label, value, "yes"] for label, value in inputs.hold.items()]
    files["parameter_table.csv"] = to_csv([["parameter", "value", "hold"], *held]) if held else None
    results = result_files(workspace, layout.RECORD, layout.NAMES)
    results |= graph_files(workspace, inputs.shape, inputs.entered, layout.FIT, layout.SUMMARY, layout.INTERVALS)
    also = ", and the results as CSV" if any(results.values()) else ""
    return Outcome([f"Exported the inputs as Lowestoft files{also}."], files=files | results)
