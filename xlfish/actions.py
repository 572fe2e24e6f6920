"""The one table of methods and actions, from which the command line and the ribbon are made.

The table names each function as text, so that a run imports only what it uses. A test calls up each one.
"""

from collections.abc import Callable, Mapping
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from xlfish.book.layout import Name
from xlfish.kit.record import Record
from xlfish.kit.running.workspace import Outcome, Workspace


class Question(NamedTuple):
    setting: str
    prompt: str
    default: str = ""


class Method(NamedTuple):
    name: str
    title: str
    about: str
    imports: str  # what Import takes, if anything
    key: str  # its key tip in the ribbon's menus
    main: str = "fit"  # the action that `run` does unless told otherwise
    demo: tuple[str, ...] = ("fit",)  # the actions that the example is run with
    sizes: tuple[Question, ...] | None = None  # what New > Empty asks; None if there is no empty workbook

    def module(self, name: str) -> ModuleType:
        return import_module(f"xlfish.sheets.{self.name}.{name}")

    @property
    def record(self) -> Record:
        record: Record = self.module("layout").RECORD
        return record

    @property
    def names(self) -> list[Name]:
        layout = self.module("layout")
        return list(dict.fromkeys([*layout.NAMES, *layout.OPTIONAL]))


class Action(NamedTuple):
    name: str
    label: str
    about: str
    functions: Mapping[str, str]  # for each method that has it, `module.function` in that method's package
    menu: str  # of the ribbon, which makes any that is named here; with none, it is a large button of the main path
    icon: str  # one of Office's own, which a Mac must have too
    key: str  # its key tip
    makes_workbook: bool = False
    makes_files: bool = False
    sets_status: bool = True
    takes_cell: bool = False
    includes: str = ""  # an action that this one starts by doing
    ending: str = "rebuilt"  # of the name of a workbook that it makes

    def function(self, method: Method) -> "Callable[[Workspace], Outcome]":
        module, _, name = self.functions[method.name].rpartition(".")
        found: Callable[[Workspace], Outcome] = getattr(method.module(module), name)
        return found

    @property
    def only_reads(self) -> bool:
        return self.makes_files or self.takes_cell


def _stock_sizes(model: str) -> tuple[Question, ...]:
    return (
        Question(f"{model}_years", "First and last year of catch, such as 1990-2024:"),
        Question(f"{model}_ages", "First and last age, such as 1-10. If the last is a plus group, write 1-10+"),
        Question(f"{model}_survey_names", "How many surveys at age? Or give their names, with commas between.", "1"),
        Question(f"{model}_extra_year", "Does a survey run one year past the last catch? yes or no", "yes"),
    )


def _of_models(function: str) -> dict[str, str]:
    """For each model of a stock."""
    return dict.fromkeys(("stam", "statespace"), function)


METHODS = {
    method.name: method
    for method in [
        Method(
            "stam",
            "STAM catch at age",
            "Stock size and fishing mortality from catches and surveys at age.",
            imports="your Lowestoft files, or catch, survey and weight tables",
            key="S",
            demo=("all", "jitter", "profile", "keep", "project"),
            sizes=_stock_sizes("stam"),
        ),
        Method(
            "statespace",
            "State-space assessment",
            "Stock size and fishing mortality with selectivity that drifts, as the program SAM gives them.",
            imports="your Lowestoft files and model.cfg, your own tables, or a STAM workbook",
            key="P",
            demo=("all", "leave_out", "jitter", "keep", "project"),
            sizes=_stock_sizes("statespace"),
        ),
        Method(
            "weights",
            "Weight at age (Model 8)",
            "The current year's weights, from last year's catch and this year's survey.",
            imports="your catch weights, survey weights and numbers",
            key="W",
            sizes=(
                Question("weights_years", "First year, and the year to be predicted, such as 1990-2025:"),
                Question("weights_table_ages", "First and last age, such as 3-14:"),
            ),
        ),
        Method(
            "forecast",
            "Model-averaged forecast",
            "Next year's run, from an average of regressions.",
            imports="your table of years, response and predictors",
            key="F",
            sizes=(),
        ),
        Method(
            "survey",
            "Survey index (delta-GAM)",
            "Indices and mean weights at age from a trawl survey.",
            imports="DATRAS files, or your own hauls, lengths and fish",
            key="V",
            demo=("fit", "retro"),
            sizes=(Question("survey_ages", "First and last age of the indices:", "1-6"),),
        ),
        Method(
            "market",
            "Catch at age from market samples",
            "Numbers landed at age, with their uncertainty, from fish sampled boat by boat.",
            imports="your sampled fish, landings and neighbouring areas",
            key="M",
            sizes=(Question("market_ages", "The ages of the minus group and the plus group, such as 3-10:"),),
        ),
        Method(
            "assessment",
            "Whole assessment",
            "All five methods in one workbook, linked from samples to catch advice.",
            imports="a fitted market workbook, a fitted survey workbook, and your other STAM tables",
            key="A",
            main="all",
            demo=("all",),
        ),
    ]
}
CHAIN = METHODS["assessment"]
TUTORIAL = Method("tutorial", "Tutorial", "Twelve lessons on how an assessment works.", imports="", key="T", demo=())
"""A STAM workbook with lessons in front, so it has no actions of its own."""
WORKBOOKS = METHODS | {TUTORIAL.name: TUTORIAL}

IMPORT_AGAIN = Action(
    "import_again",
    "Import again",
    "Read the same files anew into a new workbook, with the choices and settings on the Import sheet.",
    {},
    menu="Import",
    icon="RefreshAll",
    key="G",
    makes_workbook=True,
    sets_status=False,
)
"""It is no method's: any workbook with an Import sheet has it, even that of an import that did not finish."""

ACTIONS = {
    action.name: action
    for action in [
        Action(
            "fit",
            "Fit",
            "Fit the workbook's model, write its results, and give a verdict.",
            dict.fromkeys(METHODS, "actions.fitting.fit") | {"assessment": "actions.run_all.fit"},
            menu="",
            icon="MacroPlay",
            key="F",
        ),
        Action(
            "bootstrap",
            "Do Boot",
            "Bootstrap the fit for intervals, fitting first if need be. A state-space fit is drawn from instead.",
            _of_models("actions.fitting.bootstrap") | {"survey": "actions.refitting.bootstrap"},
            menu="",
            icon="RefreshAll",
            key="B",
            includes="fit",
        ),
        Action(
            "all",
            "Run all",
            "Do the whole job: fit, intervals, retro, runs test, reference points and advice. In an assessment, first "
            "run the linked methods that are out of date.",
            _of_models("actions.whole_job.run_all") | {"assessment": "actions.run_all.run_all"},
            menu="",
            icon="CalculateNow",
            key="Y",
        ),
        IMPORT_AGAIN,
        Action(
            "check",
            "Check data",
            "Look for mistakes in the inputs, and count what would be left out.",
            dict.fromkeys(METHODS, "actions.fitting.check") | {"assessment": "actions.run_all.check"},
            menu="Workbook",
            icon="ErrorChecking",
            key="C",
            sets_status=False,
        ),
        Action(
            "rebuild",
            "Rebuild",
            "Carry all inputs into a new workbook with other years, ages or surveys.",
            dict.fromkeys(METHODS, "new.rebuild"),
            menu="Workbook",
            icon="CellsInsertDialog",
            key="U",
            makes_workbook=True,
            sets_status=False,
        ),
        Action(
            "statespace",
            "State-space",
            "Carry the data and the shared settings into a new workbook of the state-space model.",
            {"stam": "actions.converting.statespace"},
            menu="Workbook",
            icon="FileNew",
            key="P",
            makes_workbook=True,
            sets_status=False,
            ending="statespace",
        ),
        Action(
            "export",
            "Export",
            "Write the workbook's tables to a folder, as files that other programs read.",
            _of_models("actions.export.export") | {"survey": "actions.export.export"},
            menu="Workbook",
            icon="FileSaveAs",
            key="X",
            makes_files=True,
            sets_status=False,
        ),
        Action(
            "reweight",
            "Reweight",
            "Estimate sigma, rho and the surveys' weights from the residuals, put them on Weighting, and fit again.",
            {"stam": "actions.weighting.reweight"},
            menu="Refit",
            icon="AutoSum",
            key="W",
            includes="fit",
        ),
        Action(
            "restore",
            "Restore",
            "Bring back the parameters from before the last fit.",
            {"stam": "actions.fitting.restore"},
            menu="Refit",
            icon="Undo",
            key="R",
            sets_status=False,
        ),
        Action(
            "retro",
            "Retro",
            "Refit without the last years, one at a time, and give Mohn's rho.",
            _of_models("actions.diagnostics.retro") | {"survey": "actions.refitting.retro"},
            menu="Diagnose",
            icon="Undo",
            key="E",
            includes="fit",
        ),
        Action(
            "leave_out",
            "Leave out",
            "Refit without each survey in turn.",
            _of_models("actions.diagnostics.leave_out"),
            menu="Diagnose",
            icon="Cut",
            key="L",
            includes="fit",
        ),
        Action(
            "jitter",
            "Jitter",
            "Refit from scattered starting values, to see whether all reach the same optimum.",
            _of_models("actions.diagnostics.jitter"),
            menu="Diagnose",
            icon="ChartTypeXYScatterInsertGallery",
            key="J",
            includes="fit",
        ),
        Action(
            "profile",
            "Profile M",
            "Refit with other values of natural mortality.",
            {"stam": "actions.diagnostics.profile"},
            menu="Diagnose",
            icon="ChartTypeLineInsertGallery",
            key="O",
            includes="fit",
        ),
        Action(
            "runs_test",
            "Runs test",
            "Test whether the residuals keep one sign for too many years on end.",
            _of_models("actions.diagnostics.runs_test"),
            menu="Diagnose",
            icon="ErrorChecking",
            key="S",
            includes="fit",
        ),
        Action(
            "keep",
            "Keep run",
            "Keep the estimates under a name, to compare with other runs on one chart.",
            _of_models("actions.diagnostics.keep"),
            menu="Diagnose",
            icon="Copy",
            key="K",
            includes="fit",
        ),
        Action(
            "compare",
            "Compare",
            "Fit each survey model with each family, and set their AIC, BIC and consistency side by side.",
            {"survey": "actions.refitting.compare"},
            menu="Diagnose",
            icon="ChartTypeColumnInsertGallery",
            key="M",
            includes="fit",
        ),
        Action(
            "advice",
            "Catch options",
            "The advised catch, ICES' catch scenarios, and intervals for your own options.",
            _of_models("actions.advice.advice"),
            menu="Advise",
            icon="WhatIfAnalysisMenu",
            key="A",
            includes="fit",
        ),
        Action(
            "reference",
            "Reference points",
            "Work out yield and SSB per recruit, F0.1, Fmax, Blim, Bpa and recruitment curves.",
            _of_models("actions.advice.reference"),
            menu="Advise",
            icon="FunctionWizard",
            key="G",
            includes="fit",
        ),
        Action(
            "msy",
            "Fmsy",
            "Fmsy and the other ICES reference points, by simulation.",
            _of_models("actions.advice.msy"),
            menu="Advise",
            icon="AutoSum",
            key="M",
            includes="fit",
        ),
        Action(
            "project",
            "Project",
            "Project draws of the fit under a harvest rule, for its risk and for Fmsy.",
            _of_models("actions.advice.project"),
            menu="Advise",
            icon="ChartTypeAreaInsertGallery",
            key="P",
            includes="fit",
        ),
        Action(
            "design",
            "Design",
            "Fit, then find the precision that each sampling plan would give, by simulating and refitting.",
            {"market": "actions.fitting.design"},
            menu="Advise",
            icon="ChartTypeXYScatterInsertGallery",
            key="D",
            includes="fit",
        ),
        Action(
            "step",
            "Step",
            "Do one iteration of the optimiser, from the parameters on the sheet.",
            {"stam": "actions.learning.step"},
            menu="Learn",
            icon="MacroPlay",
            key="Z",
            sets_status=False,
        ),
        Action(
            "explain",
            "Explain",
            "Say what the selected cell is, and give its equation with the numbers filled in.",
            {"stam": "actions.learning.explain"},
            menu="Learn",
            icon="TracePrecedents",
            key="Q",
            sets_status=False,
            takes_cell=True,
        ),
    ]
}
