"""What a weights workbook gets where the user is silent."""

from xlfish.kit.building.draft import Draft
from xlfish.kit.building.sizing import covering, positive
from xlfish.kit.importing.pasting import awaits_data, complete
from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running.workspace import Contents, Workspace
from xlfish.report import Report
from xlfish.sheets.weights import layout
from xlfish.sheets.weights.inputs.shape import Shape


def choose_ages(draft: Draft, survey: Contents, shape: Shape, report: Report) -> None:
    if draft[layout.AGES] == [None, None]:
        surveyed = covering(age for _, age in positive(survey) if age in shape.ages[1:]) or shape.ages[1:]
        draft[layout.AGES] = surveyed[0], surveyed[-1]
        report.note(
            f"The regression ages are {surveyed[0]} to {surveyed[-1]}, as in the survey. Set weights_ages to "
            "change them."
        )


def completed(workspace: Workspace) -> Workspace:
    """If its data have just been pasted."""
    if awaits_data(workspace):
        shape, survey = Shape.read(workspace.reader), contents_of(workspace.reader, layout.SURVEY)
        complete(workspace, [layout.AGES], shape, lambda draft: choose_ages(draft, survey, shape, workspace.report))
    return workspace
