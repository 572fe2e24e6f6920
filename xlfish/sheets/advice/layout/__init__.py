"""The named ranges of advice, under a model's prefix."""

from xlfish.book.layout import Name, Prefix
from xlfish.kit.record import Result
from xlfish.sheets.advice.layout.assumptions import AssumptionNames
from xlfish.sheets.advice.layout.long_term import LongTermNames
from xlfish.sheets.advice.layout.scenarios import ScenarioNames
from xlfish.sheets.advice.layout.short_term import ShortTermNames


class AdviceNames:
    def __init__(self, fit: Result, draws: tuple[Name, ...], shrinks: bool = False) -> None:
        """`fit` is the model's main result, and `draws` are the settings by which draws of it are made.

        `shrinks` is for a model that leaves its last recruits free: a new workbook then shrinks them.
        """
        own = Prefix(fit.name)
        self.assumed = AssumptionNames(own, shrinks)
        self.long = LongTermNames(own, fit, draws, self.assumed)
        self.short = ShortTermNames(own, fit, draws, self.assumed, self.long)
        self.scenarios = ScenarioNames(own, self.short.prediction, draws, self.long)
        self.settings = {
            "Prediction": self.assumed.settings,
            "Advice": (*self.scenarios.settings, self.scenarios.last_advice),
            **self.long.settings,
        }
        self.results = (*self.short.results, *self.long.results, self.scenarios.result)
        self.optional = (self.assumed.shrink, *self.short.optional, *self.long.optional, *self.scenarios.optional)
        self.options, self.prediction = self.short.options, self.short.prediction  # which a model's workbook needs
