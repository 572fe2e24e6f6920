"""The lessons, in front of the sheets of a STAM workbook."""

from xlfish.kit.building.draft import Draft
from xlfish.kit.building.frame import Cover, Frame
from xlfish.kit.building.navigation import OVERVIEW, Sheet
from xlfish.report import Report
from xlfish.sheets.stam import pages
from xlfish.sheets.stam.inputs.shape import Shape
from xlfish.sheets.stam.pages.model import ModelBlocks
from xlfish.sheets.stam.pages.prepared import Prepared
from xlfish.sheets.tutorial.pages import equations, fitting
from xlfish.sheets.tutorial.pages.lesson import Lesson
from xlfish.sheets.tutorial.pages.overview import overview_page

LESSONS = {
    "1 Selectivity": ("Which ages the gear catches.", equations.selectivity),
    "2 Fishing mortality": ("How hard each age is fished.", equations.fishing_mortality),
    "3 Survivorship": ("The share that lives through a year.", equations.survivorship),
    "4 Numbers": ("One year class from recruitment on.", equations.numbers),
    "5 Catch": ("How many of the deaths are catch.", equations.catch),
    "6 Residuals": ("How far the model is from the data.", equations.residuals),
    "7 The survey": ("Why catches are not enough.", equations.survey),
    "8 Fitting by hand": ("Two unknowns, and you are the optimiser.", fitting.by_hand),
    "9 Solver and Fit": ("The whole stock, and a machine to do it.", fitting.solver),
    "10 The bootstrap": ("One replicate, cell by cell.", fitting.bootstrap),
    "11 Prediction": ("From the fit to next year's catch.", fitting.prediction),
    "12 A wrong M": ("What the data cannot tell you.", fitting.wrong_m),
}
NEEDED = ("Data", "Settings", "Summary", "Model", "Checks")  # of the stock's sheets
COVER = Cover(
    "How a stock assessment works",
    "Nobody can count the fish in the sea, yet quotas rest on how many there are. These twelve lessons build the "
    "model of Hjörleifsson (2002) one equation at a time, and then use it on a small invented stock, whose whole "
    "workbook follows them; Show workings shows all of it.",
    (
        ("Read", "Take the lessons in order: they are the numbered tabs."),
        ("Try", "Change the yellow cells and watch the chart. Select any number to see its formula."),
        ("Answer", "Type your answer to each exercise, and the cell beside it says whether it is right."),
    ),
    {
        OVERVIEW: Sheet("answer", "The lessons, and how far you have got."),
        **{name: Sheet("result", purpose) for name, (purpose, _) in LESSONS.items()},
        **{
            pages.STOCK_OVERVIEW if name == OVERVIEW else name: sheet
            if name in NEEDED
            else sheet._replace(role="working")
            for name, sheet in pages.SHEETS.items()
        },
    },
)


def build(draft: Draft, shape: Shape, report: Report) -> bytes:
    def lessons(frame: Frame, data: Prepared, blocks: ModelBlocks) -> None:
        for number, (name, (_, write)) in enumerate(LESSONS.items(), 1):
            write(Lesson(frame[name], number, data, blocks))
        overview_page(frame[OVERVIEW], COVER, {frame[name]: purpose for name, (purpose, _) in LESSONS.items()})

    return pages.build(draft, shape, report, COVER, lessons)
