"""Screening of the sizes by which unaged fish are aged, and of weight at length."""

import numpy as np

from xlfish.methods import Flags, Floats, sizes
from xlfish.methods.market.data.classes import FEWEST_APART, FEWEST_FULL, is_multiple
from xlfish.methods.market.data.measures import FEW, Measures, fitted_line, given_line, judged_classes, measures_of
from xlfish.methods.market.data.settings import Settings
from xlfish.methods.market.data.tables import Samples
from xlfish.methods.market.screening.findings import Findings
from xlfish.methods.market.screening.units import UNIT_JUMP, usual_at_age
from xlfish.report import listing

LONG_CM, IMPOSSIBLE_CM = 150.0, 350.0  # for the median fish
WILD_LENGTH, LENGTH_JUMP, WILD_CONDITION = 2.0, 5.0, 3.0  # times the usual value
OTHER_RELATION = 1.25  # times the weights that were taken
CLASS_GRAMS = 100  # weights are judged as lengths are, with so many grams for a cm
LARGEST_ROUNDING = 0.02  # of the weight of the fish


def screen_sizes(samples: Samples, settings: Settings, findings: Findings, fewest_boats: int = 2) -> Measures:
    """For samples whose ages, weights and counts are legal. Raises the report's problems, if there are any.

    Lengths are looked at only if they are used.
    """
    measures, count, length = measures_of(samples, settings, fewest_boats), samples.counts, samples.lengths

    def tell(rows: Flags, column: str, text: str, warn: bool = False) -> None:
        said = text.format(f"{count[rows].sum():,.0f} fish, the first here")
        findings.tell("warn" if warn else "note", np.flatnonzero(rows & (count > 0))[:1], column, lambda _: said)

    unused, aged = (measures.count == 0) & (count > 0), ~np.isnan(samples.age)
    tell(unused & np.isnan(length), "age", "Left out for lack of an age, a length and a weight: {}.")
    is_many = count[unused & ~np.isnan(length)].sum() > FEW * count.sum()
    bias = " If the aged fish were picked by length, the result is biased: go by length." if is_many else ""
    tell(unused & ~np.isnan(length), "age", "Left out for lack of an age and a weight: {}." + bias, bool(is_many))
    sizeless = aged & np.isnan(samples.weight) & np.isnan(measures.length)
    lacking = "a weight" if measures.by == "weight" else "a length and a weight"
    tell(sizeless, "weight", f"Used for proportions only, for lack of {lacking}: {{}}.")
    tell(~aged & ~unused, "age", f"Ages are inferred from {measures.by} for {{}}.")
    if measures.by == "length":
        bad = (length <= 0) | np.isinf(length)
        text = "A fish cannot be {:g} cm long. If its length is unknown, leave it blank."
        findings.tell("problem", bad, "length", lambda row: text.format(length[row]))
        if np.isnan(length).all():
            findings.report.problem("No fish has a length. Go by weight.", findings.place(0, "length"))
        findings.report.raise_problems()
        _tell_classes(measures, findings)
        if settings.length_class is None:
            _warn_of_offsets(length, measures, findings)
        _screen_lengths(samples.age, np.where(count > 0, measures.length, np.nan), findings)
        findings.report.raise_problems()
        _screen_relation(samples, measures, settings, findings, fewest_boats)
    elif settings.weight_at_length:
        findings.report.note("The given weight-length relation is not used, as the fish go by their own weights.")
    _warn_of_weight_classes(samples, findings)
    findings.report.raise_problems()
    return measures


def _tell_classes(measures: Measures, findings: Findings) -> None:
    floored, count = measures.floored & (measures.width > 0), measures.count
    found, kind = np.unique(measures.width[floored], return_inverse=True)
    widths = [f"{width:g}" for width in found[np.bincount(kind, count[floored]) > FEW * count[floored].sum()]]
    text = "Lengths are taken as they stand: exact, or the middles of their classes."
    if widths:
        text = f"Lengths are taken as floored to {listing(widths)} cm, so half a class is added."
    findings.report.note(f"{text} If they are not, set the length class.")


def _warn_of_offsets(length: Floats, measures: Measures, findings: Findings) -> None:
    """31, 33 and 35 may be where classes start, or their middles."""
    rows = measures.floored & ~is_multiple(length, measures.width)
    if measures.count[rows].sum() > FEW * measures.count.sum():
        row = int(np.argmax(rows * measures.count))
        width = measures.width[row]
        findings.report.warn(
            f"Lengths such as {length[row]:g} and {length[row] + width:g} cm may be where classes of {width:g} cm "
            "start, or their middles. They are taken as the starts; if they are the middles, the numbers are about "
            f"{1 - sizes.usual((length / measures.length)[rows]) ** 3:.0%} too low. Set the length class to {width:g} "
            "if they are the starts, or to 0 if they are the middles.",
            findings.place(row, "length"),
        )


def _warn_of_weight_classes(samples: Samples, findings: Findings) -> None:
    """Weights are taken as they stand, since scales round to the nearest."""
    weight = 1000 / CLASS_GRAMS * samples.weight
    count = samples.counts * ~np.isnan(weight)
    if count.sum() < FEWEST_APART or len(np.unique(weight[count > 0])) < FEWEST_FULL:
        return
    width, floored = judged_classes(samples, weight)
    lost = np.where(floored & is_multiple(weight, width), count * width / 2, 0)
    if (share := lost.sum() / np.nansum(count * weight)) > LARGEST_ROUNDING:
        grams = CLASS_GRAMS * width[row := int(lost.argmax())]
        findings.report.warn(
            f"Weights come in classes of {grams:g} g, and are taken as they stand. If they were rounded down, the "
            f"numbers are about {share:.0%} too high: enter the middles of the classes, by adding {grams / 2000:g} kg. "
            "If they were rounded to the nearest, leave them.",
            findings.place(row, "weight"),
        )


def _screen_lengths(age: Floats, length: Floats, findings: Findings) -> None:
    median = sizes.usual(length)
    if median > LONG_CM:
        findings.tell(
            "problem" if median > IMPOSSIBLE_CM else "warn",
            np.flatnonzero(length >= median)[:1],
            "length",
            lambda _: f"The median fish is {median:,.0f} cm long. If the lengths are in mm, divide them by 10.",
        )
    usual = usual_at_age(age, length, 2 / 3)
    off = np.abs(np.log(length / usual))

    def compared(row: int) -> str:
        where = "at the nearest age" if np.isnan(age[row]) else "at its age"
        return f"This fish is {length[row]:.4g} cm long, where {usual[row]:.3g} cm is usual {where}."

    jump = off > np.log(LENGTH_JUMP)
    findings.tell("problem", jump, "length", lambda row: f"{compared(row)} Are mm and cm mixed? Use cm.")
    wild = (off > np.log(WILD_LENGTH)) & ~jump
    findings.tell("warn", wild, "length", lambda row: f"{compared(row)} Is it a typing error?")


def _screen_relation(
    samples: Samples, measures: Measures, settings: Settings, findings: Findings, fewest_boats: int
) -> None:
    report, length, weight, given = findings.report, measures.length, samples.weight, settings.weight_at_length
    both = ~np.isnan(length + weight) & (measures.count > 0)
    place = findings.place(int(both.argmax()), "length")
    if given is None and len(np.unique(samples.boat[both])) < fewest_boats:
        report.problem(
            f"{'Only one boat has' if both.any() else 'There are no'} fish with both length and weight, so lengths "
            "cannot be raised to the landings. Give a and b of the weight-length relation, grams = a x cm^b.",
            findings.place(int(both.argmax()), "weight"),
        )
    if not sizes.is_like_a_fish(10 * length[both], 1000 * weight[both]):
        usual = f"{sizes.usual(length[both]):.4g} cm and {sizes.usual(weight[both]):.4g} kg"
        report.problem(f"The usual fish is {usual}, as no fish is. Give lengths in cm and weights in kg.", place)
    elif (line := fitted_line(np.log(length), np.log(weight), measures.count)) is not None:
        # The median condition, as a wild fish would tilt the line.
        usual_weight = sizes.usual(weight / length**3) * length**3
        off = np.abs(np.log(weight / usual_weight))

        def compared(row: int) -> str:
            return f"This fish weighs {weight[row]:.6g} kg, where {usual_weight[row]:.3g} kg is usual at its length."

        jump = off > np.log(UNIT_JUMP)
        findings.tell("problem", jump, "weight", lambda row: f"{compared(row)} Are units mixed? Use cm and kg.")
        wild = (off > np.log(WILD_CONDITION)) & ~jump
        findings.tell("warn", wild, "weight", lambda row: f"{compared(row)} Is it a typing error?")
        report.note(f"Over all weighed fish, grams = {1000 * np.exp(line[0]):.4g} x cm^{line[1]:.3f}.")
    if given is None:
        return
    (intercept, slope), median = given_line(given), sizes.usual(length)
    kg = np.exp(intercept) * length**slope
    says = f"By the given weight-length relation a fish of {median:.4g} cm weighs {sizes.usual(kg):.3g} kg"
    ratio = sizes.usual(kg / weight)
    if not sizes.is_like_a_fish(10 * length, 1000 * kg):
        report.problem(f"{says}, as no fish does. Give a for grams and cm: it is usually near 0.01.")
    elif abs(np.log(ratio)) > np.log(OTHER_RELATION):
        report.warn(f"{says}. It gives {ratio:.2f} times the weights that were taken. Check a and b.", place)
    else:
        report.note(f"{says}. It serves where no fish was weighed, and is taken as exact.")
