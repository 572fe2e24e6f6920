"""From a model's outlook to its reference points and projections."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Rows
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.freshness import state_of
from xlfish.kit.running.reader import Reader
from xlfish.kit.running.workspace import Workspace
from xlfish.methods import Floats
from xlfish.methods.advice import projection
from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.advice.per_recruit import per_recruit, reference_fs
from xlfish.methods.advice.recruitment import FEWEST_PAIRS, Recruitment, at_level_of, fit_recruitment, pairs
from xlfish.methods.advice.variability import variation
from xlfish.methods.percentiles import percentiles
from xlfish.report import Message, Progress, XlfishError, no_progress
from xlfish.sheets.advice.layout.long_term import CHARTED_YEARS, F_POINTS, OF_ADVICE, SMALL_RISKS, LongTermNames
from xlfish.sheets.advice.layout.points import CURVE_POINTS, CURVES
from xlfish.sheets.advice.results.blim import blim_finding
from xlfish.sheets.advice.results.doubts import Doubts
from xlfish.sheets.advice.results.msy import msy_finding, typed_finding
from xlfish.sheets.advice.results.points import Points, shown
from xlfish.sheets.advice.results.sizes import review_catch, review_ssb
from xlfish.sheets.stock.layout import band_heights

HARVEST_RATE = 0.2
LOWEST_SPR = 0.05  # F is explored up to where this share of the SSB per recruit is left


@dataclass(frozen=True)
class LongTerm:
    """Each method that gives a Finding reads its own settings."""

    reader: Reader
    names: LongTermNames
    outlook: Outlook
    seed: int
    doubts: Doubts
    _given: set[str] = field(default_factory=set, init=False)  # the results whose Findings have been handed out

    @cached_property
    def points(self) -> Points:
        return Points(self.reader, self.names.ices, self.outlook, self.seed, self.doubts)

    def msy(self, progress: Progress) -> Finding:
        if not self.points.has_sheets:
            raise XlfishError("This workbook has no place for ICES' points. Press Rebuild for one that has.")
        self._given.add(self.names.ices.msy.name)
        return msy_finding(self.points, progress)

    def besides(self) -> list[Finding]:
        """What was worked out on the way to another result, and has a place in the workbook."""
        points, ices, found = self.points, self.names.ices, []
        if not (points.is_used and points.has_sheets):
            return []
        if points.simulated and ices.msy.name not in self._given:
            found.append(self.msy(no_progress))
        if ices.blim_choice.name not in self._given and len(points.classes.years) >= FEWEST_PAIRS:
            self._given.add(ices.blim_choice.name)
            found.append(blim_finding(points))
        return found

    def unsimulated(self) -> list[Finding]:
        """The table of the points in force, where they took no simulation and the workbook has no current one."""
        points, source, result = self.points, self.reader.source, self.names.ices.msy
        if points.simulated or not points.has_sheets:
            return []
        return [] if isinstance(source, Workspace) and state_of(source, result).is_usable else [typed_finding(points)]

    def point_lines(self) -> list[str]:
        points = self.points.all(no_progress).items()
        return ["\n".join(f"  {name:10} {shown(name, one.value):>12}  {one.basis}" for name, one in points)]

    def reference(self) -> Finding:
        names = self.names
        start, spr = self.outlook, self.reader.number(names.spr) or 1
        blim, bpa = self.points.value("blim"), self.points.value("bpa")
        ssb, recruits = _spawners_and_recruits(start)
        curves = [fit_recruitment(model, ssb, recruits) for model in CURVES]
        points, f = reference_fs(start.future, spr), self._fs(CURVE_POINTS)
        landed, spawning = per_recruit(start.future, f)
        along = np.linspace(0, 1.1 * ssb.max(), CURVE_POINTS)
        spawned = start.first_year + np.flatnonzero(np.isin(start.ssb[:, 0], ssb[:, 0]))
        for curve in curves:
            self._review_curve(curve, float(ssb.max()))
        finding = (
            f"F0.1 {_shown(points['f0.1'])}, Fmax {_shown(points['fmax'])}, F at {spr:.0%} SPR "
            f"{_shown(points['f_spr'])}; the last F is {start.last_f[0]:.3f}. Blim {blim:,.0f} t, Bpa {bpa:,.0f} t; "
            f"the last SSB is {start.ssb[-1, 0]:,.0f} t."
        )
        tables: dict[Table, Rows] = {
            names.reference_points: list((points | {"blim": blim, "bpa": bpa}).items()),
            names.recruitment: [[c.model, c.a[0], c.b[0], c.sigma[0], c.autocorrelation[0], c.aic[0]] for c in curves],
            names.per_recruit: np.column_stack([f, landed, spawning, spawning / spawning[0]]).tolist(),
            names.pairs: np.column_stack([spawned[: len(ssb)], ssb, recruits]).tolist(),
            names.curve_lines: np.column_stack([along, *(curve.median(along) for curve in curves)]).tolist(),
        }
        return Finding(names.reference, finding, tables)

    def project(self, start: Outlook, progress: Progress) -> Finding:
        names, reader, points, blim = self.names, self.reader, self.points, self.points.value("blim")
        error = points.f_error if reader.is_yes(names.has_error) else None
        recent = points.recent if reader.is_yes(names.varies) else None
        is_of_advice, (ssb, recruits) = reader.text(names.whose_fmsy) == OF_ADVICE, _spawners_and_recruits(self.outlook)
        model, recruit_years = reader.text(names.curve), reader.whole(names.assumed.recruit_years)
        reader.report.raise_problems()
        is_straight = self._review_curve(fit_recruitment(model, ssb, recruits), float(ssb.max()), is_relied_on=True)
        ssb, recruits = _spawners_and_recruits(start)
        recruitment = fit_recruitment(model, ssb, recruits)
        if recruit_years and recruit_years < len(ssb):
            recruitment = at_level_of(recruitment, ssb[-recruit_years:], recruits[-recruit_years:])
        noise = projection.deviations(recruitment, projection.YEARS, self.seed)
        varying = variation(start, projection.YEARS, self.seed + 7_654_321, error, recent)
        long_term = projection.long_term(start, recruitment, self._fs(F_POINTS), noise, blim, progress, varying)
        if is_straight:
            long_term = long_term._replace(catch=np.nan * long_term.catch, ssb=np.nan * long_term.ssb)
        has_own_fmsy = not is_of_advice and reader.number(names.ices.typed["fmsy"]) is None
        rule = self.rule(progress, long_term.fmsy if has_own_fmsy else None)
        paths = projection.project(start, recruitment, rule, noise, varying)

        years = range(start.year + 1, start.year + 1 + projection.YEARS)
        limits = {name: percentiles(values.T).tolist() for name, values in paths.items()}
        risk, (lower, _, median, _, upper) = (paths["ssb"] < blim).mean(axis=1), percentiles(long_term.catch.T).T
        msy = float(np.interp(long_term.fmsy, long_term.f, median))
        fmsy = f"Fmsy is {_shown(long_term.fmsy)}"
        if is_straight:
            fmsy = f"The {model} curve is a straight line over the data, so there is no MSY"
        elif not has_own_fmsy:
            fmsy = f"With this one curve the F of the highest yield is {_shown(long_term.fmsy)}"
        # A workbook from before ICES' points keeps its sentence too, which a script may read.
        under, gap = (f"{rule.kind} {rule.target:,.6g}", " ") if has_own_fmsy else (_in_words(rule), "\n")
        finding = (
            f"Under {under}, the risk of SSB under Blim ({blim:,.0f} t) is at most "
            f"{risk[:10].max():.1%} up to {years[9]}, and {risk[projection.SETTLING_YEARS :].mean():.1%} in the long "
            f"term.{gap}{fmsy}; the risk reaches 5% at an F of {_shown(long_term.precautionary_f)}."
        ).replace("at an F of not found", "at no F that was tried, or at all of them")
        for rounded, words in () if has_own_fmsy else SMALL_RISKS.items():
            finding = finding.replace(rounded, words)
        by_f = [long_term.f, median, lower, upper, np.median(long_term.ssb, axis=1), long_term.risk]
        tables: dict[Table, Rows] = {
            names.msy: [("fmsy", long_term.fmsy), ("msy", msy), ("f_p05", long_term.precautionary_f)],
            names.long_term: np.column_stack(by_f).tolist(),
            names.risk: np.column_stack([years, risk]).tolist(),
            names.projected: [
                [name, year, *rows[at]] for name, rows in limits.items() for at, year in enumerate(years)
            ],
            names.projected_bands: [
                [year, *(height for rows in limits.values() for height in band_heights(rows[at]))]
                for at, year in enumerate(years[:CHARTED_YEARS])
            ],
        }
        return Finding(names.project, finding, tables, self.doubts.outcome())

    def _fs(self, points: int) -> Floats:
        top = reference_fs(self.outlook.future, LOWEST_SPR)["f_spr"]
        return np.arange(points) * float(np.ceil(1000 * np.fmin(top, HIGHEST_F) / (points - 1))) / 1000

    def _review_curve(self, curve: Recruitment, highest_ssb: float, is_relied_on: bool = False) -> bool:
        """Whether it is a straight line."""
        if curve.is_straight(highest_ssb)[0]:
            text = (
                f"The {curve.model} curve is a straight line over the data, so it gives no MSY, and what it predicts "
                "above the SSBs that were seen means nothing. Use another curve."
            )
            self.reader.report.warn(text, self.reader.place(self.names.curve) if is_relied_on else "")
            return True
        if curve.is_at_limit[0]:
            text = (
                f"The data do not show where the {curve.model} curve bends, so its b is at a limit. What it predicts "
                "outside the SSBs that were seen is an assumption."
            )
            self.reader.report.add(Message("warning" if is_relied_on else "note", text))
        return False

    def rule(self, progress: Progress = no_progress, fmsy: float | None = None) -> projection.Rule:
        """The user's harvest rule, with its blanks filled. `fmsy` stands in for the one in force."""
        reader, names, kind = self.reader, self.names, self.reader.text(self.names.rule)
        target, trigger, stabiliser = (reader.number(one) for one in (names.target, names.trigger, names.stabiliser))
        reader.report.raise_problems()
        if kind == "constant catch":
            review_catch(self.doubts, self.outlook, names.target)
        if not kind.startswith("constant"):
            review_ssb(self.doubts, self.outlook, names.trigger)
        if target is None:
            target = self._usual_target(kind, progress) if kind != "ices" or fmsy is None else fmsy
        if trigger is None:
            trigger = 0 if kind.startswith("constant") else self.points.value("btrigger", progress)
        if np.isnan(target):
            raise XlfishError("No Fmsy was found, so the ices rule needs an F. Enter one.", reader.place(names.target))
        if kind != "constant catch" and target > (most := 1 if kind == "harvest rate" else HIGHEST_F):
            text = f"The {kind} rule takes a target up to {most:g}, not {target:,g}. Is that a catch or a percentage?"
            raise XlfishError(text, reader.place(names.target))
        return projection.Rule(kind, target, trigger, stabiliser or 0, reader.text(names.whose_fmsy) == OF_ADVICE)

    def _usual_target(self, kind: str, progress: Progress) -> float:
        if kind == "ices":
            return self.points.value("fmsy", progress)
        target = (self.outlook.last_f[0], self.outlook.current_catch[0], HARVEST_RATE)[projection.RULES.index(kind)]
        if not target:
            text = "The rule has no target, so the fishery stays closed. Enter one to see what opening it would do."
            self.doubts.warn(text, self.names.target)
        return float(target)


def _spawners_and_recruits(start: Outlook) -> tuple[Floats, Floats]:
    return pairs(start.ssb, start.recruits, start.is_estimated, start.recruitment_age)


def _in_words(rule: projection.Rule) -> str:
    return {
        "constant f": f"a constant F of {rule.target:.3f}",
        "constant catch": f"a constant catch of {rule.target:,.0f} t",
        "harvest rate": f"a harvest rate of {rule.target:.3g}",
        "ices": f"ICES' rule with an F of {rule.target:.3f}",
    }[rule.kind]


def _shown(f: float) -> str:
    return "not found" if np.isnan(f) else f"{f:.3f}"
