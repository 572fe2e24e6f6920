"""The names of the advice, and of ICES' table of catch scenarios."""

from xlfish.book.layout import Name, Prefix, Value
from xlfish.kinds import AMOUNT, YES_NO, Choice, Field, Number, Text, numbers, texts
from xlfish.kit.record import Result, finding_of
from xlfish.sheets.advice.layout.long_term import LongTermNames
from xlfish.sheets.advice.layout.short_term import CATCH, CHANGE, ROUNDED_F
from xlfish.sheets.stock.layout import SSB

MOST_TAC_CHANGES = 7
MOST_SCENARIOS = 17 + MOST_TAC_CHANGES
SPLIT = (CATCH._replace(heading="landings"), CATCH._replace(heading="discards"))
ADVICE_RULE, HARVEST_RULE = "advice rule", "harvest rule"
ADVICE_YEAR, YEAR_AFTER = "advice year", "year after"
ZERO_CATCH = "zero catch"


class ScenarioNames:
    def __init__(self, own: Prefix, prediction: Result, draws: tuple[Name, ...], long: LongTermNames) -> None:
        self._settings(own)
        self.table = own.result(
            "scenarios",
            "ICES' catch scenarios, the advised one first. Changes and the risk of SSB under Blim are fractions. "
            "Landings and discards follow, where the data have them.",
            *texts("basis"), CATCH, ROUNDED_F, SSB, *numbers(CHANGE, "ssb_change", "tac_change"),
            Field("risk", Number(), "0%"),
        )._replace(more_headings="landings|discards")  # fmt: skip
        self.limits = own.result(
            "scenario_intervals", f"Row for row beside {self.table.name}: the 95% limits of its catch and SSB.",
            *(
                Field(f"{name.lower()}_{end}", Number(), "#,##0", "t", f"{name}, {side} 95%")
                for name in ("Catch", "SSB") for end, side in (("low", "lower"), ("high", "upper"))
            ),
        )  # fmt: skip
        self.years = own.result(
            "scenario_years",
            f"The years of the catch and of the SSB in {self.table.name}.",
            *numbers("0", "catch", "ssb"),
        )
        rests_on = (prediction, *draws, *self.settings, *long.point_settings, *long.rule_settings)
        self.result = Result(self.table.name, "Catch options", "the advice", tuple(dict.fromkeys(rests_on)))
        self.result.holds = (finding_of(self.result), self.years, self.table, self.limits)
        self.optional: tuple[Name, ...] = (
            *self.settings,
            self.last_advice,
            *self.result.holds,
        )  # older workbooks lack these

    def _settings(self, own: Prefix) -> None:
        def setting(name: str, label: str, kind: Choice | Number | Text, default: str | None, about: str) -> Value:
            return own.setting(name, label, kind, default, about)._replace(formerly=(default,))

        self.tac = setting(
            "tac", "TAC in the assessment year", AMOUNT, None,
            "In tonnes of total catch, for the changes of TAC. If it will be taken, enter it as that year's catch too.",
        )  # fmt: skip
        self.tac_changes = setting(
            "tac_changes", "Changes of TAC to show", Text(), "0, -15, 15",
            f"Up to {MOST_TAC_CHANGES} percentages, with commas between.",
        )._replace(optional=True)  # fmt: skip
        self.basis = setting(
            "advice_basis", "Advise by", Choice((ADVICE_RULE, HARVEST_RULE)), None,
            "Blank: your harvest rule if you have set one below, and else ICES' advice rule.",
        )  # fmt: skip
        self.ssb_year = setting(
            "ssb_year", "Judge by the SSB of the", Choice((ADVICE_YEAR, YEAR_AFTER)), None,
            "Blank: the advice year if half of the year or more comes before spawning, and else the year after.",
        )  # fmt: skip
        self.under_blim = setting(
            "under_blim", "If no catch reaches Blim", Choice((ZERO_CATCH, ADVICE_RULE)), ZERO_CATCH,
            "What to advise then. That ICES advises zero catch is not confirmed from its guidelines.",
        )  # fmt: skip
        self.shows_flim = setting(
            "show_flim", "Show Flim", YES_NO, "yes",
            "ICES seems to have dropped this row in about 2024, but that is not confirmed.",
        )  # fmt: skip
        self.last_advice = setting(
            "last_advice", "Last year's advised catch", AMOUNT, None,
            "In tonnes, for the Overview to compare with. Add a year fills it in.",
        )._replace(is_yearly=True)  # fmt: skip
        self.settings = (self.tac, self.tac_changes, self.basis, self.ssb_year, self.under_blim, self.shows_flim)
