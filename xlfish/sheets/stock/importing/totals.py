"""Which of the columns of tonnes belong to the catch at age. Catch times weight decides."""

from collections.abc import Iterator, Mapping, Sequence
from math import log, log10
from statistics import median

from xlfish.formats.records import Key
from xlfish.kit.importing.by_year.joining import used
from xlfish.kit.importing.by_year.series import Source, row_sums
from xlfish.kit.importing.by_year.subtotals import drop_subtotals
from xlfish.kit.importing.finding import Finder
from xlfish.kit.importing.offers import HOW
from xlfish.report import Report, listing
from xlfish.sheets.stock.importing.evidence import products
from xlfish.sheets.stock.layout import StockNames

CLEARLY_NEARER = 0.01  # by which a guess must beat a column with our own heading
DOUBTFUL_GAP = 0.05  # from catch times weight, past which a guess gets a warning


def choose_totals(finder: Finder, names: StockNames, report: Report) -> None:
    """Of the best kind of source, take the one column, or the one sum of columns, that is nearest."""
    catch, tonnes = used(finder.sources[names.catch]), products(finder, names)
    caught = row_sums(catch)
    for source in _offered(finder, names):
        if not (source.unit or source.is_chosen) and _gap(row_sums([source]), caught, 1) < 0.002:
            _drop([source], "It is the sum of the numbers at age, and not tonnes.", report)
    if not (offered := _offered(finder, names)):
        return
    sources = [one for one in offered if _standing(one) == min(map(_standing, offered))]
    options = [sources] if sources[0].is_asked_for else list(_options(sources))
    gaps = [_gap(row_sums(option), tonnes, 1000) + CLEARLY_NEARER * option[0].is_guessed for option in options]
    best = options[gaps.index(min(gaps))]
    years = row_sums(best).keys()
    others = [one for one in offered if one not in best and not years.isdisjoint(row_sums([one]))]
    rivals = [one for one in others if one in sources and not _are_versions(one, best[0])]
    if not tonnes:  # with nothing to go by, two tables of the same standing are left to clash
        rivals = [one for one in rivals if one.offer == best[0].offer or one.is_guessed > best[0].is_guessed]
    _drop(rivals, f"{_spelt(best)} is {'nearer to catch times weight' if tonnes else 'taken instead'}.", report)
    lesser = [one for one in others if one not in sources and (one.is_guessed or one.offer == best[0].offer)]
    _drop(lesser, f"{names.landings.name} is taken from {best[0].label}.", report)
    for source in best if len(best) > 1 else ():
        source.part = (_spelt([source]),)
    for source in (one for one in others if one.is_used):
        source.part = best[0].part  # so that it is never added
    has_discards = any("discards" in one.part for one in catch)
    if best[0].is_chosen:
        return
    if all("discards" in one.part for one in best):
        _drop(best, "It is only the discards.", report)
    elif has_discards and all("landings" in one.part for one in best) and min(gaps) > CLEARLY_NEARER:
        _drop(best, "It leaves out the discards, which the catch at age counts.", report)
    elif (rivals or best[0].is_guessed) and tonnes and (gap := _gap(row_sums(best), tonnes, 1000)) > DOUBTFUL_GAP:
        report.warn(
            f"{_spelt(best)} was taken for {names.landings.name}, but is about {gap:.0%} off catch times weight. The "
            f"fit follows it. If it is not the weight of the catch at age, correct taken_for or columns. {HOW}",
            best[0].label,
        )


def _offered(finder: Finder, names: StockNames) -> list[Source]:
    return [source for source in used(finder.sources[names.landings]) if source.offer]


def _are_versions(one: Source, other: Source) -> bool:
    """Two tables under the same heading, between which only the user can choose."""
    return one.offer != other.offer and (one.heading, one.part) == (other.heading, other.part)


def _standing(source: Source) -> tuple[int, ...]:
    return (*source.standing, not source.is_named_for_it)


def _options(sources: Sequence[Source]) -> Iterator[list[Source]]:
    """Each alone; each of landings with each of discards; and the sum of those in a table that are no totals."""
    yield from ([source] for source in sorted(sources, key=lambda source: (source.is_guessed, len(source.part))))
    landed, discarded = ([one for one in sources if word in one.part] for word in ("landings", "discards"))
    yield from ([one, other] for one in landed for other in discarded)
    fleets = [one for one in sources if set(one.part) - {"landings", "discards"}]
    for some in (
        fleets,
        *([one for one in sources if one.offer == offer] for offer in {one.offer: 0 for one in sources}),
    ):
        if len(parts := drop_subtotals(some)) > 1:
            yield parts


def _gap(totals: Mapping[Key, float], others: Mapping[Key, float], unit: float) -> float:
    """The usual size of their log ratio. Whole powers of `unit` do not count."""
    ratios = [total / others[key] for key, total in totals.items() if total > 0 and others.get(key)]
    if len(ratios) < 3:
        return 1
    scale = unit ** round(log10(median(ratios)) / 3)
    return median(abs(log(ratio / scale)) for ratio in ratios)


def _spelt(sources: Sequence[Source]) -> str:
    return " + ".join(one.heading or one.label for one in sources)


def _drop(sources: Sequence[Source], why: str, report: Report) -> None:
    for source in sources:
        source.drop(why)
    if sources:
        report.note(f"Passed over: {listing([_spelt([one]) for one in sources])}. {why}", sources[0].label)
