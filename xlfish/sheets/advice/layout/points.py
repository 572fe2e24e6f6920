"""The names of ICES' reference points, of the simulation behind them, and of the choice of Blim."""

from xlfish.book.layout import Name, Prefix, Value
from xlfish.kinds import POSITIVE, YEAR, YES_NO, Choice, Field, Number, Text, numbers, texts
from xlfish.kit.record import Result, with_finding
from xlfish.sheets.stock.layout import ANY_SIZE, FBAR, RECRUITS, SSB, YIELD

CURVE_POINTS = 41
CURVES = ("beverton-holt", "ricker", "hockey-stick")
LABELS = {
    "blim": "Blim",
    "bpa": "Bpa",
    "btrigger": "MSY Btrigger",
    "flim": "Flim",
    "fp05": "Fp05",
    "fmsy": "Fmsy",
    "fmsy_lower": "Fmsy lower",
    "fmsy_upper": "Fmsy upper",
}
CURVES_IN_WORDS = dict(zip(CURVES, ("Beverton-Holt", "Ricker", "Hockey stick"), strict=True))
CURVE = Field("model", Text(), label="Curve", words=tuple(CURVES_IN_WORDS.items()))
RISK = Field("risk", Number(), "0.0%")
FIVE_YEARS = "five years"
_F, _RECENT = Number(0, 3, above=True), Number(1, 20, whole=True)
_PLOTTED = ("year", "ssb", "recruits", "hockey_ssb", "hockey_recruits")
_MARKS = (Field("mark", Text()), Field("at"), Field("recruits"))  # two rows a mark: the ends of its line
_REACHES = ("yield", "ssb", "f", "risk")  # of a mark's line, on the other charts


def point_fields(words: dict[str, str]) -> tuple[Field, Field]:
    return Field("point", Text(), words=tuple(words.items())), Field("value", Number(), ANY_SIZE)


def newer(value: Value) -> Value:
    """A workbook that lacks this setting has its default."""
    return value._replace(formerly=value.default)


class PointNames:
    def __init__(self, own: Prefix, fit: Result, seed: Name) -> None:
        self._choices(own)
        self._simulation(own)
        self.limits = (self.stock_type, self.typed["blim"], self.typed["bpa"], self.class_years)
        settings = (*self.choices, *self.simulation)
        self.rest_on = (*settings, seed)
        self._blim(own, fit)
        self._msy(own, fit)
        self.charted = (self.blim_classes, self.blim_marks, *self._plotted)
        self.results = (self.blim_choice, self.msy)
        self.optional = (*(one for one in settings if one.formerly), *self.blim_choice.holds, *self.msy.holds)

    def _choices(self, own: Prefix) -> None:
        official = "The stock's official one, if it has one. Blank: "
        self.stock_type = newer(own.setting(
            "stock_type", "ICES' type of stock", Number(1, 6, whole=True), None,
            "1 to 6, which chooses Blim: see the Reference points sheet. Our rule for types 4 and 6 is unconfirmed.",
        ))  # fmt: skip
        self.typed = {
            "blim": own.setting(
                "blim", "Blim", POSITIVE, None,
                "The SSB to stay above, in tonnes. Blank: that of the type, or provisionally the lowest estimated.",
            ),
            "bpa": own.setting(
                "bpa", "Bpa", POSITIVE, None,
                "Blank: Blim times exp(1.645 s), s being the error of the last ln SSB, at least 0.2.",
            ),
        }  # fmt: skip
        for name, blank in (
            ("btrigger", "Bpa, or as the rule below has it."),
            ("flim", "the F with a 50% risk of SSB under Blim."),
            ("fp05", "the F with a 5% risk under the advice rule. It is Fpa."),
            ("fmsy", "the F of the highest median yield, capped at Fp05."),
            ("fmsy_lower", "the lowest F with 95% of that yield."),
            ("fmsy_upper", "the highest such F, capped at Fp05."),
        ):
            kind = POSITIVE if name == "btrigger" else _F
            self.typed[name] = newer(own.setting(name, LABELS[name], kind, None, official + blank))
        self.trigger_rule = newer(own.setting(
            "btrigger_rule", "Rule for MSY Btrigger", Choice(("bpa", FIVE_YEARS)), "bpa",
            "five years: after five at or under Fmsy, the 5th percentile of SSB at Fmsy. ICES' exact rule is "
            "unconfirmed.",
        ))  # fmt: skip
        self.choices = (self.stock_type, *self.typed.values(), self.trigger_rule)

    def _simulation(self, own: Prefix) -> None:
        self.curves = newer(own.setting(
            "msy_curves", "Recruitment curves", Choice(("three curves", "break at blim")), "three curves",
            "Ricker, Beverton-Holt and hockey stick, weighted by resampling; or a hockey stick that breaks at Blim.",
        ))  # fmt: skip
        self.class_years = newer(
            own.span("msy_year_classes", "Year classes", "By year of spawning, for MSY and Blim. Blank: all.", YEAR)
        )
        self.biology_years = newer(own.setting(
            "biology_years", "Years of biology", _RECENT, 10,
            "Each simulated year takes the weights, maturity and M of one of this many last catch years.",
        ))  # fmt: skip
        self.selectivity_years = newer(own.setting(
            "selectivity_years", "Years of selectivity", _RECENT, 10,
            "And the selectivity of one of this many last years with a fishery.",
        ))  # fmt: skip
        self.f_cv = newer(own.setting(
            "f_cv", "Error in F", Number(0, 1), 0.212,
            "EqSim's Fcv: the standard deviation of each year's new error in ln F. The default is ICES'.",
        ))  # fmt: skip
        self.f_phi = newer(own.setting(
            "f_phi", "Its autocorrelation", Number(-0.95, 0.95), 0.423,
            "EqSim's Fphi: the share of that error that lasts into the next year.",
        ))._replace(alone="Autocorrelation of the error in F")  # fmt: skip
        self.has_memory = newer(own.setting(
            "msy_autocorrelation", "Autocorrelated recruits", YES_NO, "yes",
            "yes: good and bad year classes come in runs, as much as they have in the past.",
        ))  # fmt: skip
        self.simulations = newer(own.setting(
            "msy_simulations", "Simulations", Number(100, 5000, whole=True), 1000,
            "Each runs for 200 years at each F. They are drawn from the seed above.",
        ))  # fmt: skip
        self.simulation = (
            *(self.curves, self.class_years, self.has_memory, self.biology_years, self.selectivity_years),
            *(self.f_cv, self.f_phi, self.simulations),
        )

    def _blim(self, own: Prefix, fit: Result) -> None:
        self.candidates = own.result(
            "blim_candidates", "The Blim and Bpa that each of ICES' types of stock would have.",
            *numbers("0", "type"), *(Field(one, Number(), "#,##0", "tonnes", LABELS[one]) for one in ("blim", "bpa")),
            *texts("basis"),
        )  # fmt: skip
        self.blim_classes = own.internal("blim_classes", "The year classes as charted.", *map(Field, _PLOTTED))
        self.blim_marks = own.internal("blim_marks", "The candidates as charted.", *_MARKS)
        tables = (self.candidates, self.blim_classes, self.blim_marks)
        self.blim_choice = with_finding(
            f"{own.method}_blim_choice", "Reference points", "the choice of Blim", (fit, *self.limits), *tables
        )

    def _msy(self, own: Prefix, fit: Result) -> None:
        self.points = own.result(
            "ices_points", "ICES' reference points. fp05 is with the advice rule; fmsy_free is before it caps fmsy.",
            *point_fields(LABELS | {"fmsy_free": "Fmsy uncapped"}),
            Field("unit", Text(), words=(("a year", "per year"),)), *texts("basis"),
        )  # fmt: skip
        self.weights = own.result(
            "msy_weights", "The share of the resamples that each recruitment curve fitted best.",
            CURVE, *numbers("0.0%", "share"),
        )  # fmt: skip
        over_f = (FBAR, YIELD, SSB, SSB._replace(heading="ssb_p05", label="SSB, 5th percentile"), RISK)
        about = "At each F, {} the advice rule: median yield and SSB, the 5th percentile of SSB, and the risk."
        self.without_rule = own.result("msy_without_rule", about.format("without"), *over_f)
        self.with_rule = own.result("msy_with_rule", about.format("with"), *over_f)
        self.classes = own.internal("msy_classes", "The year classes that the curves were fitted to.", SSB, RECRUITS)
        self.lines = own.internal(
            "msy_lines", "The simulated curves as charted.", SSB, *map(Field, ("p05", "p95", "median", *CURVES))
        )
        self.marks = own.internal("msy_marks", "The points as charted.", *_MARKS, *map(Field, _REACHES))
        self.charted_free = own.internal("msy_charted_free", f"{self.without_rule.name} as charted.", *over_f)
        self.charted_ruled = own.internal("msy_charted_ruled", f"{self.with_rule.name} as charted.", *over_f)
        self._plotted = (self.classes, self.lines, self.marks, self.charted_free, self.charted_ruled)
        tables = (self.points, self.weights, self.without_rule, self.with_rule, *self._plotted)
        self.msy = with_finding(f"{own.method}_msy", "Fmsy", "the table of ICES' points", (fit, *self.rest_on), *tables)
