"""Which of the totals in tonnes belong to the catch at age: with discards or without, and not its own row sums."""

from collections.abc import Iterable, Mapping, Sequence
from math import log, log10

from xlfish.formats.records import Key
from xlfish.kit.importing.by_year.joining import used
from xlfish.kit.importing.by_year.series import Source, row_sums
from xlfish.kit.importing.finding import Finder
from xlfish.report import Report
from xlfish.sheets.stock.importing.evidence import products, ratio_to
from xlfish.sheets.stock.layout import StockNames


def choose_totals(finder: Finder, names: StockNames, report: Report) -> None:
    sources, catch = finder.sources[names.landings], used(finder.sources[names.catch])
    caught, counted = row_sums(catch), {_category(source) for source in catch}

    def drop(dropped: Iterable[Source], why: str) -> None:
        for source in dropped:
            if source.offer and not source.is_chosen:
                source.drop(why)
                report.note(f"{' '.join(source.columns) or 'This'} was passed over. {why}", source.label)

    sums = [source for source in used(sources) if not source.unit and _are_equal(row_sums([source]), caught)]
    drop(sums, "It is the sum of the numbers at age, and not tonnes.")
    landed, discarded, whole = (
        [source for source in used(sources) if _category(source) == one] for one in ("landings", "discards", "")
    )
    if landed and (whole or discarded):
        tonnes = products(finder, names)
        is_nearer = _distance(tonnes, landed) <= _distance(tonnes, whole or [*landed, *discarded])
        if counted == {"landings"} or ("discards" not in counted and is_nearer):
            drop([*discarded, *whole], "The catch at age is of the landings, without discards.")
    elif landed and "discards" in counted:
        drop(landed, "It leaves out the discards, which the catch at age counts.")
    elif not landed:
        drop(discarded, "It is only the discards.")


def _category(source: Source) -> str:
    return next((label for label in source.part if label in ("landings", "discards")), "")


def _are_equal(totals: Mapping[Key, float], others: Mapping[Key, float]) -> bool:
    ratios = [total / others[key] for key, total in totals.items() if others.get(key)]
    return len(ratios) > 2 and all(abs(ratio - 1) < 0.002 for ratio in ratios)


def _distance(tonnes: Mapping[Key, float], sources: Sequence[Source]) -> float:
    """From catch times weight, whatever the units."""
    ratio = ratio_to(tonnes, row_sums(sources))
    return abs(log(ratio / 1000 ** round(log10(ratio) / 3))) if ratio else 0
