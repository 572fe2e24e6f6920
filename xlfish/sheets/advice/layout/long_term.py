"""The names of the reference points and the projection."""

from xlfish.book.layout import Name, Prefix
from xlfish.kinds import AMOUNT, PROPORTION, YEAR_KEY, YES_NO, Choice, Field, Number, numbers, texts
from xlfish.kit.record import Result, with_finding
from xlfish.sheets.advice.layout.assumptions import AssumptionNames
from xlfish.sheets.advice.layout.points import CURVE, CURVES, RISK, PointNames, point_fields
from xlfish.sheets.stock.layout import BAND_FIELDS, FBAR, LIMITS, RECRUITS, SSB, YIELD

F_POINTS, CHARTED_YEARS = 30, 30
OF_ADVICE = "msy sheet"
SMALL_RISKS = {"at most 0.0%": "under 0.1%", "and 0.0%": "and under 0.1%"}


class LongTermNames:
    def __init__(self, own: Prefix, fit: Result, draws: tuple[Name, ...], assumed: AssumptionNames) -> None:
        self.assumed = assumed
        self.ices = PointNames(own, fit, next(one for one in draws if one.name == f"{own.method}_seed"))
        self.blim, self.bpa, self.point_settings = self.ices.typed["blim"], self.ices.typed["bpa"], self.ices.rest_on
        self._reference_points(own, fit)
        self._projection(own, fit, draws)
        self.settings = {
            "Reference points": (*self.ices.choices, self.spr),
            "Simulation for MSY": self.ices.simulation,
            "Harvest rule and projection": (*self.rule_settings, *self._of_projection),
        }
        self.results = (self.reference, *self.ices.results, self.project)
        newer = (one for one in self._of_projection if one.formerly)
        self.optional: tuple[Name, ...] = (*self.ices.optional, *newer)  # older workbooks lack these

    def _reference_points(self, own: Prefix, fit: Result) -> None:
        self.spr = own.setting(
            "spr",
            "Share of unfished SSB per recruit",
            Number(0, 1, above=True),
            0.35,
            "F at SPR is the F that leaves this share.",
        )
        self.reference_points = own.result(
            "reference_points",
            f"F0.1, Fmax, F at {self.spr.name}, Blim and Bpa.",
            *point_fields({"f0.1": "F0.1", "fmax": "Fmax", "f_spr": "F at SPR", "blim": "Blim", "bpa": "Bpa"}),
        )
        self.recruitment = own.result(
            "recruitment", "The three curves of recruits on SSB. The lowest AIC fits best.",
            CURVE, Field("a", Number(), "0.0000", label="a"), SSB._replace(heading="b", label="b"),
            Field("sigma", Number(), "0.000", label="Standard deviation of ln recruits"),
            *numbers("0.000", "autocorrelation"), *numbers("0.0", "aic"),
        )  # fmt: skip
        self.per_recruit = own.result(
            "per_recruit", "Yield and SSB from one recruit, and that SSB as a share of the unfished.",
            FBAR, *numbers("0.0000", "yield", "ssb", unit="kg"), Field("spr", Number(), "0.000", label="SPR"),
        )  # fmt: skip
        self.pairs = own.result(
            "stock_recruit", "Each year class and the SSB that spawned it.", YEAR_KEY, SSB, RECRUITS
        )
        self.curve_lines = own.internal("curves", "The recruitment curves as charted.", SSB, *map(Field, CURVES))
        rests_on = (fit, self.assumed.mean_years, self.spr, *self.ices.limits)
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
        )._replace(alone="The rule's F, catch or rate")  # fmt: skip
        self.trigger = own.setting(
            "rule_trigger", "Its trigger", AMOUNT, None, "An SSB in tonnes. Blank: MSY Btrigger. 0: never cut back."
        )._replace(alone="The rule's trigger")
        self.stabiliser = own.setting(
            "rule_stabiliser", "Its stabiliser", PROPORTION, 0.5, "For harvest rate: the weight of last year's catch."
        )._replace(alone="The rule's stabiliser")
        self.rule_settings = (self.rule, self.target, self.trigger, self.stabiliser)
        self.has_error = own.setting(
            "project_error", "Project with error in F", YES_NO, "yes",
            "yes: the F of the rule is missed each year by the error given above. no: it is met exactly.",
        )._replace(formerly=("no",))  # fmt: skip
        self.varies = own.setting(
            "project_variability", "Project with varying biology", YES_NO, "yes",
            "yes: biology and selectivity are drawn from the years given above. no: they are those of the prediction.",
        )._replace(formerly=("no",))  # fmt: skip
        self.whose_fmsy = own.setting(
            "project_fmsy", "Fmsy for a projected ices rule", Choice((OF_ADVICE, "projection")), OF_ADVICE,
            "msy sheet: the advice's Fmsy and SSB at spawning. projection: its own Fmsy, and SSB before any fishing.",
        )._replace(formerly=("projection",))  # fmt: skip
        self._of_projection = (self.curve, self.has_error, self.varies, self.whose_fmsy)
        self.msy = own.result(
            "msy", "For the projection's one curve: its own Fmsy and yield, and the F with a 5% risk under no rule. "
            f"The advice uses {self.ices.points.name}.", *point_fields({"fmsy": "Fmsy", "msy": "MSY", "f_p05": "Fp05"}),
        )  # fmt: skip
        self.long_term = own.result(
            "long_term",
            "At each constant F, over years 51 to 100: mean yield with its 95% limits, mean SSB, and the risk.",
            FBAR, YIELD, LIMITS[0], LIMITS[-1], SSB, RISK,
        )  # fmt: skip
        self.risk = own.result("risk", "Under the rule, the share of replicates with SSB under Blim.", YEAR_KEY, RISK)
        self.projected = own.result(
            "projection", "Percentiles of each quantity under the rule.", *texts("quantity"), YEAR_KEY, *LIMITS
        )
        self.projected_bands = own.internal(
            "projection_bands", "The projection as the charts stack it.", YEAR_KEY, *BAND_FIELDS
        )
        rests_on = (
            fit,
            *self.assumed.settings,
            *draws,
            *self.point_settings,
            *self.rule_settings,
            *self._of_projection,
        )
        tables = (self.msy, self.long_term, self.risk, self.projected, self.projected_bands)
        self.project = with_finding(
            f"{own.method}_project", "Project", "the projection", tuple(dict.fromkeys(rests_on)), *tables
        )
