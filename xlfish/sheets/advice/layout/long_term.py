"""The names of the reference points and the projection."""

from xlfish.book.layout import Name, Prefix
from xlfish.kinds import AMOUNT, POSITIVE, PROPORTION, YEAR_KEY, Choice, Field, Number, Text, numbers, texts
from xlfish.kit.record import Result, with_finding
from xlfish.sheets.advice.layout.assumptions import AssumptionNames
from xlfish.sheets.stock.layout import ANY_SIZE, BAND_FIELDS, FBAR, LIMITS, RECRUITS, SSB, YIELD

CURVE_POINTS, F_POINTS, CHARTED_YEARS = 41, 30, 30
CURVES = ("beverton-holt", "ricker", "hockey-stick")
_POINT, _RISK = (Field("point", Text()), Field("value", Number(), ANY_SIZE)), Field("risk", Number(), "0.0%")


class LongTermNames:
    def __init__(self, own: Prefix, fit: Result, draws: tuple[Name, ...], assumed: AssumptionNames) -> None:
        self.assumed = assumed
        self._reference_points(own, fit)
        self._projection(own, fit, draws)
        self.results = (self.reference, self.project)
        self.optional: tuple[Name, ...] = ()  # older workbooks lack these

    def _reference_points(self, own: Prefix, fit: Result) -> None:
        self.spr = own.setting(
            "spr",
            "Share of unfished SSB per recruit",
            Number(0, 1, above=True),
            0.35,
            "f_spr is the F that leaves this share.",
        )
        self.blim = own.setting(
            "blim", "Blim", POSITIVE, None, "The SSB to stay above, in tonnes. Blank: the lowest estimated."
        )
        self.bpa = own.setting(
            "bpa",
            "Bpa",
            POSITIVE,
            None,
            "Blank: Blim times exp(1.645 s), s being the error of the last ln SSB, at least 0.2.",
        )
        self.reference_points = own.result(
            "reference_points", f"F0.1, Fmax, F at {self.spr.name}, Blim and Bpa.", *_POINT
        )
        self.recruitment = own.result(
            "recruitment", "The three curves of recruits on SSB. The lowest AIC fits best.",
            *texts("model"), *numbers("0.0000", "a"), SSB._replace(heading="b"),
            *numbers("0.000", "sigma", "autocorrelation"), *numbers("0.0", "aic"),
        )  # fmt: skip
        self.per_recruit = own.result(
            "per_recruit", "Yield and SSB from one recruit, and that SSB as a share of the unfished.",
            FBAR, *numbers("0.0000", "yield", "ssb", unit="kg"), *numbers("0.000", "spr"),
        )  # fmt: skip
        self.pairs = own.result(
            "stock_recruit", "Each year class and the SSB that spawned it.", YEAR_KEY, SSB, RECRUITS
        )
        self.curve_lines = own.internal("curves", "The recruitment curves as charted.", SSB, *map(Field, CURVES))
        rests_on = (fit, self.assumed.mean_years, self.spr, self.blim, self.bpa)
        tables = (self.reference_points, self.recruitment, self.per_recruit, self.pairs, self.curve_lines)
        self.reference = with_finding(
            f"{own.method}_reference", "Reference points", "the table of reference points", rests_on, *tables
        )

    def _projection(self, own: Prefix, fit: Result, draws: tuple[Name, ...]) -> None:
        self.curve = own.setting(
            "recruitment_model", "Recruitment", Choice(CURVES), "hockey-stick", "The curve that Project uses."
        )
        self.rule = own.setting(
            "rule", "Harvest rule", Choice(("constant f", "constant catch", "harvest rate", "ices")), "constant f",
            "harvest rate is the Icelandic rule. It and ices cut back in proportion when SSB is under the trigger.",
        )  # fmt: skip
        self.target = own.setting(
            "rule_target", "Its F, catch or rate", AMOUNT, None,
            "Blank, for each rule in turn: the last F, the assessment year's catch, 0.2, Fmsy.",
        )  # fmt: skip
        self.trigger = own.setting(
            "rule_trigger", "Its trigger", AMOUNT, None, "An SSB in tonnes. Blank: Bpa. 0: never cut back."
        )
        self.stabiliser = own.setting(
            "rule_stabiliser", "Its stabiliser", PROPORTION, 0.5, "For harvest rate: the weight of last year's catch."
        )
        rule = (self.curve, self.rule, self.target, self.trigger, self.stabiliser)
        self.settings = {"Reference points and projection": (self.spr, self.blim, self.bpa, *rule)}
        self.msy = own.result("msy", "Fmsy and its yield, and the F that puts SSB under Blim in 5% of years.", *_POINT)
        self.long_term = own.result(
            "long_term",
            "At each constant F, over years 51 to 100: mean yield with its 95% limits, mean SSB, and the risk.",
            FBAR, YIELD, LIMITS[0], LIMITS[-1], SSB, _RISK,
        )  # fmt: skip
        self.risk = own.result("risk", "Under the rule, the share of replicates with SSB under Blim.", YEAR_KEY, _RISK)
        self.projected = own.result(
            "projection", "Percentiles of each quantity under the rule.", *texts("quantity"), YEAR_KEY, *LIMITS
        )
        self.projected_bands = own.internal(
            "projection_bands", "The projection as the charts stack it.", YEAR_KEY, *BAND_FIELDS
        )
        rests_on = (fit, *self.assumed.settings, *draws, self.blim, self.bpa, *rule)
        tables = (self.msy, self.long_term, self.risk, self.projected, self.projected_bands)
        self.project = with_finding(f"{own.method}_project", "Project", "the projection", rests_on, *tables)
