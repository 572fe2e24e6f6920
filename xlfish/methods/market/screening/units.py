"""Screening for weights in the wrong unit, which would scale every number raised from them."""

import numpy as np

from xlfish.methods import Floats, sizes
from xlfish.methods.market.data.domains import Placed
from xlfish.methods.market.data.tables import Market
from xlfish.methods.market.screening.findings import Findings
from xlfish.report import count

HEAVY_KG, IMPOSSIBLE_KG = 25.0, 700.0  # for the median fish
WILD, UNIT_JUMP = 6.0, 100.0  # times the usual value
FEWEST_FOR_A_MEDIAN = 5
MOST_SAMPLED = 0.05  # of the landed weight; above it, the landings may well be in tonnes


def screen_fish_weights(age: Floats, weight: Floats, findings: Findings, year: Floats) -> None:
    weighed = np.flatnonzero(~np.isnan(weight))
    if not len(weighed):
        return
    rows, how = sizes.unit_change(year, weight, UNIT_JUMP)
    if how:
        text = f"The weight of a fish {how}. Convert the years that are not in kg."
        findings.report.problem(text, findings.place(int(rows.argmax()), "weight"))
        return
    median = np.median(weight[weighed])
    if median > HEAVY_KG:
        findings.tell(
            "problem" if median > IMPOSSIBLE_KG else "warn",
            weighed[weight[weighed] >= median][:1],
            "weight",
            lambda _: f"The median fish weighs {median:,.0f} kg. If the weights are in grams, divide them by 1,000.",
        )
    usual = usual_at_age(age, weight, 2)
    off = np.abs(np.log(weight / usual))

    def compared(row: int) -> str:
        where = "at the nearest age" if np.isnan(age[row]) else "at its age"
        return f"This fish weighs {weight[row]:.6g} kg, where {usual[row]:.3g} kg is usual {where}."

    jump = off > np.log(UNIT_JUMP)
    findings.tell("problem", jump, "weight", lambda row: f"{compared(row)} Are grams and kilograms mixed? Use kg.")
    findings.tell("warn", (off > np.log(WILD)) & ~jump, "weight", lambda row: f"{compared(row)} Is it a typing error?")


def usual_at_age(age: Floats, size: Floats, power: float) -> Floats:
    """The median at each fish's age; for a rare age, read between those of the common ages.

    Growth goes on beyond the common ages, about as that `power` of age. An unaged fish gets the nearest usual size.
    """
    complete = ~np.isnan(age + size)
    known, logs = age[complete], np.log(size[complete])
    ages, fish = np.unique(known, return_counts=True)
    if not len(ages):
        return np.full(len(age), np.nan)
    common = ages[fish >= min(FEWEST_FOR_A_MEDIAN, fish.max())]
    usual = np.interp(age, common, [np.median(logs[known == each]) for each in common])
    usual = np.exp(usual + power * np.log((age + 0.5) / (np.clip(age, common[0], common[-1]) + 0.5)))
    return np.where(np.isnan(age), np.clip(size, usual[complete].min(), usual[complete].max()), usual)


def screen_landed_weights(market: Market, placed: Placed, findings: Findings) -> None:
    landings, weights = market.landings, np.nan_to_num(market.samples.weight) * market.samples.counts
    sampled = np.bincount(placed.boat_cell[placed.fish_boat], weights, len(placed.cells))[placed.landings_cell]
    over = (sampled > landings.weight) & (landings.weight > 0)
    findings.tell(
        "problem" if sampled.sum() > landings.weight.sum() > 0 else "warn",
        over,
        "weight",
        lambda row: (
            f"The fish sampled in {landings.cells.label(row)} weigh {sampled[row]:,.0f} kg, more than the "
            f"{landings.weight[row]:,.0f} kg landed. Both must be in kg, not grams or tonnes."
        ),
    )
    years, first, year = np.unique(landings.cells.year, return_index=True, return_inverse=True)
    totals = np.bincount(year, landings.weight)
    for at in np.flatnonzero((totals > 0) & (totals * UNIT_JUMP < totals.max(initial=0))):
        is_sure = sampled[year == at].sum() > MOST_SAMPLED * totals[at]
        (findings.report.problem if is_sure else findings.report.warn)(
            f"The landings of {years[at]}, in {count(int((year == at).sum()), 'cell')}, are "
            f"{totals.max() / totals[at]:,.0f} times less than those of {years[totals.argmax()]}. "
            "Has the unit changed? Give kg in every year.",
            findings.place(first[at], "weight"),
        )
