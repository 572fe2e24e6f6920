"""The table of actions. From it and that of the methods, the command line and the ribbon are made.

The table names each function as text, so that a run imports only what it uses. A test calls up each one.
"""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import NamedTuple

from xlfish.catalogue import CHAIN, METHODS, TUTORIAL, WORKBOOKS, Method, Question
from xlfish.kit.running.workspace import Outcome, Workspace

__all__ = [
    "ACTIONS",
    "ADD_YEAR",
    "CHAIN",
    "IMPORT_AGAIN",
    "METHODS",
    "TUTORIAL",
    "WORKBOOKS",
    "Action",
    "Method",
    "Question",
]


class Action(NamedTuple):
    name: str
    label: str
    about: str
    functions: Mapping[
        str, str
    ]  # for each method that has it, `module.function` in that method's package, in `fitted` or in `kit`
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
        if not module.startswith("fitted."):
            home = import_module(f"xlfish.{module}") if module.startswith("kit.") else method.module(module)
            own: Callable[[Workspace], Outcome] = getattr(home, name)
            return own
        shared: Callable[[object], Outcome] = getattr(import_module(f"xlfish.sheets.{module}"), name)

        def after_fit(workspace: Workspace) -> Outcome:
            return shared(method.module("actions.run").start(workspace))

        after_fit.__name__ = name
        return after_fit

    @property
    def only_reads(self) -> bool:
        return self.makes_files or self.takes_cell


def _of_models(function: str) -> dict[str, str]:
    """For each model of a stock."""
    return dict.fromkeys(("stam", "statespace"), function)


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

ADD_YEAR = Action(
    "add_year",
    "Add a year",
    "Keep this fit as last year's, and make a workbook with the next year: empty, or from the files on the Import "
    "sheet if they now have it. All that is yours comes along.",
    dict.fromkeys(METHODS, "new.rebuild"),
    menu="",
    icon="CellsInsertDialog",
    key="E",
    makes_workbook=True,
    sets_status=False,
    ending="new-year",
)
"""It is Rebuild, of inputs that the method's `inputs.next_year` has amended."""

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
        ADD_YEAR,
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
            "Carry all inputs, and all that is yours, into a new workbook with other years, ages or surveys.",
            dict.fromkeys(METHODS, "new.rebuild"),
            menu="Workbook",
            icon="CellsInsertDialog",
            key="U",
            makes_workbook=True,
            sets_status=False,
        ),
        Action(
            "workings",
            "Show workings",
            "Show the sheets of workings that are out of sight, or hide them again.",
            dict.fromkeys(METHODS, "kit.running.workings.workings"),
            menu="Workbook",
            icon="TracePrecedents",
            key="W",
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
            "Estimate sigma, rho and the surveys' weights from the residuals, put them on Settings, and fit again.",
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
            _of_models("fitted.diagnostics.retro") | {"survey": "actions.refitting.retro"},
            menu="Diagnose",
            icon="Undo",
            key="E",
            includes="fit",
        ),
        Action(
            "leave_out",
            "Leave out",
            "Refit without each survey in turn.",
            _of_models("fitted.diagnostics.leave_out"),
            menu="Diagnose",
            icon="Cut",
            key="L",
            includes="fit",
        ),
        Action(
            "jitter",
            "Jitter",
            "Refit from scattered starting values, to see whether all reach the same optimum.",
            _of_models("fitted.diagnostics.jitter"),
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
            _of_models("fitted.diagnostics.runs_test"),
            menu="Diagnose",
            icon="ErrorChecking",
            key="S",
            includes="fit",
        ),
        Action(
            "keep",
            "Keep run",
            "Keep the estimates under a name, to compare with other runs on one chart.",
            _of_models("fitted.diagnostics.keep"),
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
            _of_models("fitted.advising.advice"),
            menu="Advise",
            icon="WhatIfAnalysisMenu",
            key="A",
            includes="fit",
        ),
        Action(
            "reference",
            "Reference points",
            "Work out yield and SSB per recruit, F0.1, Fmax, Blim, Bpa and recruitment curves.",
            _of_models("fitted.advising.reference"),
            menu="Advise",
            icon="FunctionWizard",
            key="G",
            includes="fit",
        ),
        Action(
            "msy",
            "Fmsy",
            "Fmsy and the other ICES reference points, by simulation.",
            _of_models("fitted.advising.msy"),
            menu="Advise",
            icon="AutoSum",
            key="M",
            includes="fit",
        ),
        Action(
            "project",
            "Project",
            "Project draws of the fit under a harvest rule, for its risk and for Fmsy.",
            _of_models("fitted.advising.project"),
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
