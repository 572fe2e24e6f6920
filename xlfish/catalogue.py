"""The table of methods. Each names its modules as text, so that a run imports only what it uses."""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from xlfish.book import words
from xlfish.book.layout import Name
from xlfish.kit.record import Record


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


def _stock_sizes(model: str) -> tuple[Question, ...]:
    return (
        Question(f"{model}_years", "First and last year of catch, such as 1990-2024:"),
        Question(f"{model}_ages", "First and last age, such as 1-10. If the last is a plus group, write 1-10+"),
        Question(f"{model}_survey_names", "How many surveys at age? Or give their names, with commas between.", "1"),
        Question(f"{model}_extra_year", "Does a survey run one year past the last catch? yes or no", "yes"),
    )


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
            "Indices, by age or of all ages together, and mean weights from a trawl survey.",
            imports="DATRAS files, or your own hauls, lengths and fish",
            key="V",
            demo=("bootstrap", "retro", "compare"),
            sizes=(
                Question("survey_ages", "First and last age of the indices, or all for an index without ages:", "1-6"),
            ),
        ),
        Method(
            "market",
            "Catch at age from market samples",
            "Numbers landed at age, with their uncertainty, from fish sampled boat by boat.",
            imports="your sampled fish, landings and neighbouring areas",
            key="M",
            demo=("design",),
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


def names_of(method: Method) -> list[Name]:
    """An assessment has those of its parts too."""
    return [name for one in (METHODS.values() if method is CHAIN else [method]) for name in one.names]


def in_words(text: str, with_names: bool = False) -> str:
    """A message with each range's label for its name. Only the methods that it speaks of are imported."""
    names = [name for method in METHODS.values() if f"{method.name}_" in text for name in method.names]
    return words.in_words(text, names, with_names)
