"""From a model's outlook to its reference points and projections."""

from dataclasses import dataclass

import numpy as np

from xlfish.book.layout import Table
from xlfish.cells import Rows
from xlfish.kit.running.finishing import Finding
from xlfish.kit.running.reader import Reader
from xlfish.methods import Floats
from xlfish.methods.advice import projection
from xlfish.methods.advice.fishery import HIGHEST_F
from xlfish.methods.advice.outlook import Outlook
from xlfish.methods.advice.per_recruit import per_recruit, reference_fs
from xlfish.methods.advice.recruitment import Recruitment, fit_recruitment, pairs
from xlfish.methods.percentiles import percentiles
from xlfish.report import Message, Progress, XlfishError
from xlfish.sheets.advice.layout.long_term import CHARTED_YEARS, CURVE_POINTS, CURVES, F_POINTS, LongTermNames
from xlfish.sheets.stock.layout import band_heights

LEAST_ERROR = 0.2  # of ln SSB; an assessment's own standard error is usually too small
HARVEST_RATE = 0.2
LOWEST_SPR = 0.05  # F is explored up to where this share of the SSB per recruit is left


@dataclass(frozen=True)
class LongTerm:
    """Each method that gives a Finding reads its own settings."""

    reader: Reader
    names: LongTermNames
    outlook: Outlook
    seed: int

    def reference(self) -> Finding:
        names = self.names
        start, spr, (blim, bpa) = self.outlook, self.reader.number(names.spr) or 1, self._limits()
        ssb, recruits = _spawners_and_recruits(start)
        curves = [fit_recruitment(model, ssb, recruits) for model in CURVES]
        points, f = reference_fs(start.future, spr), self._fs(CURVE_POINTS)
        landed, spawning = per_recruit(start.future, f)
        along = np.linspace(0, 1.1 * ssb.max(), CURVE_POINTS)
        spawned = start.first_year + np.flatnonzero(np.isin(start.ssb[:, 0], ssb[:, 0]))
        for curve in curves:
            self._review_curve(curve)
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
        names, (blim, bpa) = self.names, self._limits()
        model = self.reader.text(names.curve)
        self._review_curve(fit_recruitment(model, *_spawners_and_recruits(self.outlook)), is_relied_on=True)
        recruitment = fit_recruitment(model, *_spawners_and_recruits(start))
        noise = projection.deviations(recruitment, projection.YEARS, self.seed)
        long_term = projection.long_term(start, recruitment, self._fs(F_POINTS), noise, blim, progress)
        rule = self._rule(bpa, long_term.fmsy)
        paths = projection.project(start, recruitment, rule, noise)

        years = range(start.year + 1, start.year + 1 + projection.YEARS)
        limits = {name: percentiles(values.T).tolist() for name, values in paths.items()}
        risk, (lower, _, median, _, upper) = (paths["ssb"] < blim).mean(axis=1), percentiles(long_term.catch.T).T
        msy = float(np.interp(long_term.fmsy, long_term.f, median))
        finding = (
            f"Under {rule.kind} {rule.target:,.6g}, the risk of SSB under Blim ({blim:,.0f} t) is at most "
            f"{risk[:10].max():.1%} up to {years[9]}, and {risk[projection.SETTLING_YEARS :].mean():.1%} in the long "
            f"term. Fmsy is {_shown(long_term.fmsy)}; "
            f"the risk reaches 5% at an F of {_shown(long_term.precautionary_f)}."
        ).replace("at an F of not found", "at no F that was tried, or at all of them")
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
        return Finding(names.project, finding, tables)

    def _limits(self) -> tuple[float, float]:
        """Blim and Bpa."""
        names, ssb, error = self.names, self.outlook.ssb, self.outlook.ssb_error
        blim = self.reader.number(names.blim) or float(ssb.min())
        bpa = self.reader.number(names.bpa) or blim * float(np.exp(1.645 * np.fmax(error, LEAST_ERROR)))
        if bpa < blim:
            raise XlfishError(f"Bpa must not be under Blim, which is {blim:,.0f} t.", self.reader.place(names.bpa))
        return blim, bpa

    def _fs(self, points: int) -> Floats:
        top = reference_fs(self.outlook.future, LOWEST_SPR)["f_spr"]
        return np.arange(points) * float(np.ceil(1000 * np.fmin(top, HIGHEST_F) / (points - 1))) / 1000

    def _review_curve(self, curve: Recruitment, is_relied_on: bool = False) -> None:
        if curve.is_at_limit[0]:
            text = (
                f"The data do not show where the {curve.model} curve bends, so its b is at a limit. What it predicts "
                "outside the SSBs that were seen is an assumption."
            )
            self.reader.report.add(Message("warning" if is_relied_on else "note", text))

    def _rule(self, bpa: float, fmsy: float) -> projection.Rule:
        reader, names, kind = self.reader, self.names, self.reader.text(self.names.rule)
        usual = (self.outlook.last_f[0], self.outlook.current_catch[0], HARVEST_RATE, fmsy)
        target, trigger = reader.number(names.target), reader.number(names.trigger)
        if target is None and not usual[projection.RULES.index(kind)]:
            text = "The rule has no target, so the fishery stays closed. Enter one to see what opening it would do."
            reader.report.warn(text, reader.place(names.target))
        target = float(usual[projection.RULES.index(kind)]) if target is None else target
        if np.isnan(target):
            raise XlfishError("No Fmsy was found, so the ices rule needs an F. Enter one.", reader.place(names.target))
        if kind != "constant catch" and target > (most := 1 if kind == "harvest rate" else HIGHEST_F):
            text = f"The {kind} rule takes a target up to {most:g}, not {target:,g}. Is that a catch?"
            raise XlfishError(text, reader.place(names.target))
        return projection.Rule(kind, target, bpa if trigger is None else trigger, reader.number(names.stabiliser) or 0)


def _spawners_and_recruits(start: Outlook) -> tuple[Floats, Floats]:
    return pairs(start.ssb, start.recruits, start.is_estimated, start.recruitment_age)


def _shown(f: float) -> str:
    return "not found" if np.isnan(f) else f"{f:.3f}"
