"""What the sizes of a stock's numbers say of their units: against each other, and against what fish are like."""

from collections.abc import Mapping, Sequence
from itertools import product
from math import log
from statistics import median

from xlfish.book.layout import Table
from xlfish.formats import units
from xlfish.formats.records import Key
from xlfish.formats.units import Unit
from xlfish.kit.importing.by_year.joining import contents_of, used
from xlfish.kit.importing.by_year.series import Source, row_sums
from xlfish.kit.importing.finding import Finder
from xlfish.kit.importing.offers import HOW
from xlfish.methods.population.catches import common_whole
from xlfish.report import Report, XlfishError, listing
from xlfish.sheets.stock.layout import StockNames
from xlfish.sheets.stock.review import HEAVIEST_FISH

LIGHTEST_FISH, USUAL_HEAVIEST_FISH = 0.002, 60.0  # kg, of a stock's heaviest age
GREATEST_YIELD, USUAL_YIELDS = 15e6, (100.0, 3e6)  # tonnes a year
AGREEMENT = 3.0  # the factor within which catch times weight must meet the landings

OPTIONS = (  # for the catch, its weights and the landings; ours first
    (units.THOUSANDS, units.MILLIONS, units.FISH),
    (units.KG, units.GRAMS),
    (units.TONNES, units.KG, units.KILOTONNES),
)
IMPOSSIBLE = 99

Numbers = dict[Key, dict[int | str, float]]


def _numbers(finder: Finder, table: Table) -> Numbers:
    found = contents_of(finder.values(table, Report()))
    return {key: {at: value for at, value in row.items() if isinstance(value, float)} for key, row in found.items()}


def products(finder: Finder, names: StockNames) -> dict[Key, float]:
    """Catch times catch weight, in each year that has any."""
    weights = _numbers(finder, names.catch_weight)
    sums = {
        key: sum(number * (weights.get((), {}) | weights.get(key, {})).get(age, 0) for age, number in row.items())
        for key, row in _numbers(finder, names.catch).items()
    }
    return {key: total for key, total in sums.items() if total > 0}


def ratio_to(tonnes: Mapping[Key, float], landings: Mapping[Key, float]) -> float | None:
    ratios = [total / landings[key] for key, total in tonnes.items() if landings.get(key)]
    return median(ratios) if ratios else None


def is_proportions(source: Source) -> bool:
    return common_whole(row_sums([source]).values()) is not None


def take_proportions(finder: Finder, names: StockNames, report: Report) -> None:
    """Rows that sum to 1 are not numbers. Those of the catch can be raised to the landings."""
    for source in used(finder.sources[names.survey]):
        if source.offer and is_proportions(source):
            source.drop("Its rows each sum to the same whole, so they are proportions at age, and no index.")
            (report.problem if source.offer.choice else report.warn)(
                f"This was passed over. {source.why}", source.label
            )
    shares = [source for source in used(finder.sources[names.catch]) if source.offer and is_proportions(source)]
    if not shares:
        return
    tonnes, landings = products(finder, names), row_sums(used(finder.sources[names.landings]))
    years = {key for source in shares for key, _ in source.values}
    lacking = sorted(key[0] for key in years if not (tonnes.get(key) and landings.get(key)))
    if lacking or len({source.part for source in used(finder.sources[names.catch])}) > 1:
        raise XlfishError(
            f"This was taken for {names.catch.name}, but its rows each sum to the same whole: they are proportions at "
            "age, and not numbers. Give the numbers caught. Or, to have the whole catch's proportions raised to "
            f"numbers, add the landings and catch weights{f' of {listing(lacking, 3)}' if lacking else ''}.",
            shares[0].label,
        )
    for source in shares:
        source.multiply(lambda key: landings[key] / tonnes[key])
        source.why += " Its proportions were raised to the landings."
        report.warn(
            "These are proportions at age, and are taken to be by number. They were raised to numbers by the "
            "landings and the catch weights.",
            source.label,
        )


def _unnamed(finder: Finder, table: Table) -> list[Source]:
    return [source for source in used(finder.sources[table]) if (source.offer or source.lacks_unit) and not source.unit]


def _heaviest(sources: Sequence[Source]) -> float:
    """The usual weight of the heaviest age, which one slip cannot change."""
    by_age: dict[int | str, list[float]] = {}
    for source in sources:
        for (_, age), value in source.numbers.items():
            if value:
                by_age.setdefault(age, []).append(value)
    return max(map(median, by_age.values()), default=0.0)


def convert(finder: Finder, table: Table, unit: Unit, why: str, report: Report) -> None:
    ours = finder.wanted[table].unit
    if not ours or unit == ours:
        return
    for source in _unnamed(finder, table):
        source.multiply(lambda _: unit.factor_to(ours))
        source.unit, source.why = unit, f"{source.why} Its unit is worked out."
        report.warn(f"This names no unit, and was read as {unit.name}, since {why}.", source.label)


def take_weight_units(finder: Finder, names: StockNames, report: Report) -> None:
    """No fish weighs a tonne."""
    for table in (names.catch_weight, names.stock_weight):
        if _heaviest(_unnamed(finder, table)) > HEAVIEST_FISH:
            convert(finder, table, units.GRAMS, f"in kg the fish would weigh over {HEAVIEST_FISH:g}", report)


def take_units(finder: Finder, names: StockNames, report: Report) -> None:
    """Choose the one reading of catch, weights and landings that makes sense, or refuse if there are two."""
    tables = (names.catch, names.catch_weight, names.landings)
    if tonnes := products(finder, names):
        size, ratio = median(tonnes.values()), ratio_to(tonnes, row_sums(used(finder.sources[names.landings])))
        heaviest = _heaviest(used(finder.sources[names.catch_weight]))
        free = [some if _unnamed(finder, table) else some[:1] for table, some in zip(tables, OPTIONS, strict=True)]
        oddness = {reading: _oddness(reading, size, ratio, heaviest) for reading in product(*free)}
        best = [reading for reading, odd in oddness.items() if odd == min(oddness.values()) < IMPOSSIBLE]
        found = (
            f"catch times weight is {float(format(ratio, '.3g')):,g} times the landings"
            if ratio
            else f"the catch is {size:,.0f} t a year"
        )
        if not best and size > GREATEST_YIELD:
            raise XlfishError(
                f"In the units that the tables name, the catch is {size:,.0f} t a year, which no stock yields. Say "
                f"which the catch and its weights are really in, under unit. {HOW}",
                used(finder.sources[names.catch])[0].label,
            )
        if len(best) > 1:
            raise _two_readings(finder, tables, best, found)
        for table, unit in zip(tables, best[0], strict=True) if best else ():
            convert(finder, table, unit, f"otherwise {found}", report)
        _doubt_sizes(finder, names, ratio is not None, report)
    _match_stock_weights(finder, names, report)


def _oddness(reading: Sequence[Unit], size: float, ratio: float | None, heaviest: float) -> int:
    """Nought for our own units, if they are possible. Each other unit adds a little, and each unusual size more."""
    factors = count, mass, landed = [unit.factor_to(some[0]) for unit, some in zip(reading, OPTIONS, strict=True)]
    agrees = landed == 1 if ratio is None else abs(log(ratio * count * mass / landed)) < log(AGREEMENT)
    size, heaviest = size * count * mass, heaviest * mass
    if not agrees or (mass != 1 and heaviest < LIGHTEST_FISH) or size > GREATEST_YIELD:
        return IMPOSSIBLE
    unusual = (heaviest > USUAL_HEAVIEST_FISH) + (not USUAL_YIELDS[0] < size < USUAL_YIELDS[1])
    return changes + 4 * unusual if (changes := sum(factor != 1 for factor in factors)) else 0


def _two_readings(
    finder: Finder, tables: Sequence[Table], readings: Sequence[Sequence[Unit]], found: str
) -> XlfishError:
    spelt = [
        " and ".join(
            f"{_unnamed(finder, table)[0].label} is in {unit.name}"
            for table, unit, some in zip(tables, reading, OPTIONS, strict=True)
            if unit != some[0]
        )
        for reading in readings
    ]
    return XlfishError(
        f"The tables name too few units. In thousands, kg and tonnes, {found}. Either {', or '.join(spelt)}. Say which "
        f"under unit. {HOW}"
    )


def _doubt_sizes(finder: Finder, names: StockNames, has_landings: bool, report: Report) -> None:
    weights, size = _unnamed(finder, names.catch_weight), median(products(finder, names).values())
    if (heaviest := _heaviest(weights)) > USUAL_HEAVIEST_FISH:
        text = (
            f"This names no unit, and its oldest fish weigh {heaviest:.3g}. That may be kg, as of a tuna, or grams, "
            f"as of a herring. Say which under unit. {HOW}"
        )
        is_ours = weights[0].is_exact or has_landings
        (report.warn if is_ours else report.problem)(
            f"{text} It was read as kg." if is_ours else text, weights[0].label
        )
    elif (catch := _unnamed(finder, names.catch)) and not has_landings and not USUAL_YIELDS[0] < size < USUAL_YIELDS[1]:
        report.warn(
            f"This names no unit, and was read as thousands. That makes a catch of {size:,.1f} t a year. If it is in "
            f"{'millions' if size < USUAL_YIELDS[1] else 'single fish'}, say so under unit. {HOW}",
            catch[0].label,
        )


def _match_stock_weights(finder: Finder, names: StockNames, report: Report) -> None:
    for table, other in ((names.stock_weight, names.catch_weight), (names.catch_weight, names.stock_weight)):
        own, known = _heaviest(_unnamed(finder, table)), _heaviest(used(finder.sources[other]))
        if own and known and own / known > 100:
            convert(finder, table, units.GRAMS, f"in kg it would be {own / known:,.0f} times {other.name}", report)
