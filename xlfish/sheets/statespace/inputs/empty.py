"""What the first run fills in, in a state-space workbook that was made empty."""

from xlfish.kit.building.draft import Draft
from xlfish.kit.importing.pasting import awaits_data, complete
from xlfish.kit.running.workspace import Workspace
from xlfish.sheets.advice.pasting import fill_blank_tac
from xlfish.sheets.statespace import layout
from xlfish.sheets.statespace.inputs import defaults
from xlfish.sheets.statespace.inputs.shape import Shape
from xlfish.sheets.statespace.layout import ADVICE, STOCK
from xlfish.sheets.stock.empty import look_over_pasted
from xlfish.sheets.stock.importing.defaults import fill_absent_tables


def complete_pasted(workspace: Workspace) -> None:
    if not awaits_data(workspace):
        return
    shape = Shape.read(workspace.reader)

    def fill(draft: Draft) -> None:
        defaults.narrow_surveys(draft, shape, look_over_pasted(workspace, draft, shape))
        fill_absent_tables(draft, shape, (), workspace.report)
        defaults.fill_labels(draft, shape)
        fill_blank_tac(draft, shape, ADVICE)

    names = [name for name in (*layout.INPUTS, STOCK.shape, STOCK.fbar_guess) if name not in layout.OPEN]
    complete(workspace, [name for name in names if workspace.has(name)], shape, fill)
