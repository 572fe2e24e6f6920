"""What the first run fills in, in a STAM workbook that was made empty."""

from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.pasting import awaits_data, complete
from xlfish.kit.running.workspace import Workspace
from xlfish.sheets.advice.pasting import fill_blank_tac
from xlfish.sheets.stam import layout
from xlfish.sheets.stam.inputs import defaults
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.layout import ADVICE, STOCK
from xlfish.sheets.stock.empty import look_over_pasted


def complete_pasted(workspace: Workspace) -> None:
    if not awaits_data(workspace):
        return
    shape = Shape.read(workspace.reader)

    def fill(draft: Draft) -> None:
        defaults.fill_from_data(draft, look_over_pasted(workspace, draft, shape), (), workspace.report)
        fill_blank_tac(draft, shape, ADVICE)

    names = (*layout.INPUTS, layout.PARAMETER_TABLE, STOCK.shape, STOCK.fbar_guess)
    complete(workspace, [name for name in names if workspace.has(name)], shape, fill)
