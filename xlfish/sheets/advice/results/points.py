"""The reference points in force: those that are typed, and for the rest those that are worked out."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlfish.kit.running.reader import Reader
from xlfish.methods.advice import limits
from xlfish.methods.advice.ices_points import POINTS, TYPED, IcesPoints, Lately, Point, Settings, ices_points
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.advice.recruitment import FEWEST_PAIRS
from xlfish.methods.advice.resampling import YearClasses, year_classes
from xlfish.methods.advice.variability import RecentYears, recent_years
from xlfish.methods.population.stock import within
from xlfish.report import Progress, XlfishError, no_progress
from xlfish.sheets.advice.layout.points import FIVE_YEARS, LABELS, PointNames
from xlfish.sheets.advice.results.doubts import Doubts
from xlfish.sheets.advice.results.grounds import review_simulated, review_type
from xlfish.sheets.advice.results.sizes import review_ssb

MUST_RISE = (
    *(("blim", "bpa"), ("blim", "btrigger"), ("fmsy", "flim")),
    *(("fmsy_lower", "fmsy"), ("fmsy", "fmsy_upper"), ("fmsy_lower", "fmsy_upper")),
)
SHOULD_RISE = (("bpa", "btrigger"), ("fmsy", "fp05"), ("fmsy_upper", "fp05"))
IN_TONNES = ("blim", "bpa", "btrigger")
MANY_CURVES = 1 / 3


@dataclass
class Points:
    """Nothing is read or simulated until it is asked for."""

    reader: Reader
    names: PointNames
    outlook: Outlook
    seed: int
    doubts: Doubts
    simulated: IcesPoints | None = field(default=None, init=False)
    is_used: bool = field(default=False, init=False)

    def value(self, name: str, progress: Progress = no_progress) -> float:
        return self.point(name, progress).value

    def point(self, name: str, progress: Progress = no_progress) -> Point:
        if name in self._known:
            return self._known[name]
        if len(self.classes.years) >= FEWEST_PAIRS:
            return self.all(progress)[name]
        if name == "btrigger":
            return Point(self.value("bpa"), "Bpa.")
        reason = f"a simulation needs {FEWEST_PAIRS} year classes with their parents' SSB"
        self.doubts.warn(f"There are no reference points for F: {reason}. Enter the stock's own on Settings.")
        return Point(np.nan, f"None: {reason}.")

    def all(self, progress: Progress) -> dict[str, Point]:
        return self.simulation(progress).points | self._known

    def without_simulation(self) -> dict[str, Point]:
        known = self._known if len(self.classes.years) >= FEWEST_PAIRS else {"btrigger": self.point("btrigger")}
        return dict.fromkeys(POINTS, Point(np.nan, "Not simulated.")) | known | self._known

    @property
    def is_provisional(self) -> bool:
        return self.reader.number(self.names.typed["blim"]) is None and self.stock_type is None

    @property
    def stock_type(self) -> int | None:
        return self.reader.whole(self.names.stock_type)

    @cached_property
    def classes(self) -> YearClasses:
        classes, span = year_classes(self.outlook), self.reader.span(self.names.class_years)
        chosen = classes.of(within(classes.years, span)) if span else classes
        if len(chosen.years) < FEWEST_PAIRS <= len(classes.years):
            text = (
                f"These years have {len(chosen.years)} of the year classes, which run from {classes.years[0]} to "
                f"{classes.years[-1]}. A recruitment curve needs {FEWEST_PAIRS}."
            )
            raise XlfishError(text, self.reader.place(self.names.class_years))
        return chosen

    @cached_property
    def recent(self) -> RecentYears:
        years = (self.reader.whole(one) or 1 for one in (self.names.biology_years, self.names.selectivity_years))
        return recent_years(self.outlook, *years)

    @property
    def f_error(self) -> tuple[float, float]:
        return self.reader.number(self.names.f_cv) or 0, self.reader.number(self.names.f_phi) or 0

    def blim_of(self, stock_type: int) -> float:
        return limits.blim_of(stock_type, self.classes, float(self.outlook.ssb.min()), self.outlook.ssb_error)

    @cached_property
    def _typed(self) -> dict[str, float]:
        read = {name: self.reader.number(value) for name, value in self.names.typed.items()}
        return {name: value for name, value in read.items() if value is not None}

    @cached_property
    def _known(self) -> dict[str, Point]:
        """Those that take no simulation."""
        known = {name: Point(value, TYPED) for name, value in self._typed.items()}
        stock_type, trigger_rule = self.stock_type, self.reader.text(self.names.trigger_rule)
        self.reader.report.raise_problems()
        for name in IN_TONNES:
            review_ssb(self.doubts, self.outlook, self.names.typed[name])
        margin = limits.margin(self.outlook.ssb_error)
        if "blim" not in known:
            known["blim"] = self._blim(stock_type, margin)
        basis = f"Blim times {margin:.3f}, for an error of {np.log(margin) / 1.645:.2f} in the last ln SSB."
        if stock_type in limits.WITHOUT_BLIM and "blim" not in self._typed:
            basis = f"Type {stock_type}: the lowest SSB (unconfirmed)."
        known.setdefault("bpa", Point(known["blim"].value * margin, basis))
        if trigger_rule != FIVE_YEARS:
            known.setdefault("btrigger", Point(known["bpa"].value, "Bpa."))
        self._check_order(known)
        self.is_used = True
        return known

    def _blim(self, stock_type: int | None, margin: float) -> Point:
        if stock_type and len(self.classes.years) >= FEWEST_PAIRS:
            review_type(self.doubts, self.names, stock_type, self.classes)
        if stock_type in limits.WITHOUT_BLIM:
            bpa = self._typed.get("bpa", float(self.outlook.ssb.min()))
            return Point(bpa / margin, f"Type {stock_type}: Bpa over {margin:.3f} (unconfirmed).")
        if stock_type:
            return Point(self.blim_of(stock_type), f"Type {stock_type}: {limits.STOCK_TYPES[stock_type].blim}.")
        lowest, blim, has_types = float(self.outlook.ssb.min()), self.names.typed["blim"], self.has_sheets
        how = (
            f"See the Reference points sheet, and set {self.names.stock_type.name} or"
            if has_types
            else "Enter the stock's in"
        )
        self.reader.report.warn(
            f"Blim is provisional: it is merely the lowest estimated SSB, {lowest:,.0f} t. So are Bpa, every risk and "
            f"the advice, and the true risks may be far higher. {how} {blim.name}.",
            self.reader.place(blim),
        )
        return Point(lowest, "Provisional: the lowest estimated SSB. Choose a type or a Blim.")

    @property
    def has_sheets(self) -> bool:
        return all(self.reader.source.has(name) for result in self.names.results for name in result.holds)

    def _check_order(self, points: dict[str, Point]) -> None:
        """What the user alone has put out of order is refused. Against a simulated point it is a warning."""
        for low, high in (*MUST_RISE, *SHOULD_RISE):
            typed = [name for name in (high, low) if name in self._typed]
            if not (typed and low in points and high in points and points[low].value > points[high].value):
                continue
            is_refused = (low, high) in MUST_RISE and (low == "blim" or len(typed) == 2)
            text = (
                f"{LABELS[high]} ({shown(high, points[high].value)}) {'must' if is_refused else 'should'} not be "
                f"under {LABELS[low]}, which is {shown(low, points[low].value)}."
            )
            setting = self.names.typed[typed[0]]
            if is_refused:
                place = self.reader.place(setting)
                is_ours = low == "blim" and self.is_provisional
                raise XlfishError(f"{text} That Blim is provisional: enter the stock's." if is_ours else text, place)
            self.doubts.warn(f"{text} What is typed is used as it stands.", setting)

    def simulation(self, progress: Progress) -> IcesPoints:
        if self.simulated is None:
            reader, names, recent, classes = self.reader, self.names, self.recent, self.classes
            simulations, has_memory = reader.whole(names.simulations) or 0, reader.is_yes(names.has_memory)
            settings = Settings(reader.text(names.curves), *self.f_error, simulations, self.seed, has_memory)
            given = {name: point.value for name, point in self._known.items()}
            reader.report.raise_problems()
            self.simulated = ices_points(recent, classes, given, settings, self._lately(), progress)
            self._check_order(self.simulated.points)
            self._review(self.simulated)
        return self.simulated

    def _lately(self) -> Lately:
        outlook, model = self.outlook, self.outlook.assessment
        fished = int((~model.stock.closed[-5:]).sum())  # in the others F was 0
        mean_f = outlook.recent_fishing[within(model.stock.ages, model.fbar_ages), :, 0].mean(axis=0)
        low_ssb = float(outlook.ssb[-1, 0]) / limits.margin(outlook.ssb_error)
        return Lately(float(mean_f[len(mean_f) - fished :].max(initial=0)), low_ssb)

    def _review(self, found: IcesPoints) -> None:
        doubts, names, fmsy, flim = self.doubts, self.names, found.points["fmsy"], found.points["flim"]
        is_simulated = "fmsy" not in self._typed
        if names.typed.keys() - self._typed.keys() - set(IN_TONNES):
            review_simulated(doubts, names, self.outlook, self.classes)
        if is_simulated and "flim" not in self._typed and fmsy.value > flim.value:
            doubts.warn(
                f"The simulated Fmsy ({fmsy.value:.3f}) is over Flim ({flim.value:.3f}). So it is safe only if the "
                f"curves are right about low SSB. Try both {names.curves.name}, or enter the stock's own Fmsy.",
                names.curves,
            )
        if found.unseen_share > MANY_CURVES and is_simulated:
            doubts.warn(
                f"{found.unseen_share:.0%} of the recruitment curves bend only above the SSBs that were seen, so the "
                f"data say little of the highest yield. See their chart, and try both {names.curves.name}."
            )
        if np.isnan(fmsy.value):
            doubts.warn(
                f"There is no Fmsy: {fmsy.basis.removeprefix('None: ')} Check Blim and {names.curves.name}, or enter "
                f"the stock's own in {names.typed['fmsy'].name}."
            )


def shown(point: str, value: float) -> str:
    if np.isnan(value):
        return "not found"
    return f"{value:,.0f} t" if point in IN_TONNES else f"{value:.3f}"
