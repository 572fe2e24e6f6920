"""Say how each year's catch was understood: closed, unsampled, unknown, or ending in a younger plus group."""

import numpy as np

from xlfish.book.layout import Table
from xlfish.kit.running.fixed_tables import Numbers
from xlfish.methods import Flags
from xlfish.methods.population import catches
from xlfish.methods.population.stock import Stock
from xlfish.report import Message, Report, listing
from xlfish.sheets.stock.layout import StockNames


def review_catch(
    stock: Stock,
    names: StockNames,
    tables: dict[Table, Numbers],
    report: Report,
    fits_landings: bool,
) -> None:
    catch, closed = tables[names.catch], stock.closed
    is_sure = closed & catches.reported_as_none(stock.catch) & (stock.landings == 0)
    unsampled = ~(stock.catch > 0).any(axis=1) & ~closed & fits_landings  # another model has this in its verdict

    def tell(where: Flags, text: str, is_warning: bool = True) -> None:
        if where.any():
            years = listing(stock.years[: len(where)][where].tolist())
            place = catch.place(int(np.argmax(where)), 0)
            report.add(Message("warning" if is_warning else "note", text.format(years), place))

    tell(is_sure, "The fishery was closed in {}: the catch and the landings are 0, so F is 0.", False)
    tell(
        closed & ~is_sure,
        "The fishery is taken as closed in {}, so F is 0. If it was, enter 0 in both the catch and the landings. "
        "If the catch is unknown, leave both blank.",
    )
    tell(unsampled & (stock.landings > 0), "There is no catch at age in {}, so F there rests on the landings alone.")
    tell(
        unsampled & ~(stock.landings > 0),
        "F in {} rests on no catch data, only on how the year classes thinned out. Enter the landings, or 0 if the "
        "fishery was closed.",
    )
    tell(
        stock.plus_ages < stock.ages[-1],
        "The catch of {} ends in a younger plus group, which is fitted as a sum.",
        False,
    )
    for era in catches.short_eras(stock.catch):
        if np.isnan(stock.plus_ages[era.years]).all():
            first, last, age = stock.years[era.years[0]], stock.years[era.years[-1]], stock.ages[era.last]
            change = last + 1 if era.years[-1] + 1 < len(stock.catch) else first
            size = (
                "That age is too large to be one age alone" if era.is_plus_group else "It is fitted as that age alone"
            )
            report.warn(
                f"The oldest caught age changes in {change}: from {first} to {last} it is {age}. {size}. If it "
                f"includes the older fish, enter {age} for those years in {names.catch_plus_age.name}"
                f"{'' if names.catch_plus_age in tables else ', which Rebuild adds'}.",
                catch.place(era.years[0], era.last),
            )
    if closed.any() and names.catch_plus_age not in tables:
        report.warn("This workbook's formulas are from before xlfish knew of closed years. Rebuild it.")


def review_oldest_age(stock: Stock, names: StockNames, catch: Numbers, report: Report) -> None:
    """Of a stock that is said to have no plus group."""
    if not (caught := np.flatnonzero((stock.catch > 0).any(axis=0))).size:
        return
    last, age = int(caught[-1]), stock.ages[caught[-1]]
    is_oldest = age == stock.ages[-1]
    is_pooled = stock.plus_ages < age + (not is_oldest)
    if excess := catches.excess_at_last_age(np.where(is_pooled[:, None], np.nan, stock.catch[:, : last + 1])):
        cure = f"set {names.plus_group.name} to yes" if is_oldest else f"enter {age} in {names.catch_plus_age.name}"
        report.warn(
            f"Age {age} of the catch looks like a plus group: it is {excess:.1f} times what the decline over the "
            f"younger ages allows. If it includes the older fish, {cure}, or F and SSB may be far out.",
            catch.place(int(np.argmax(stock.catch[:, last] > 0)), last),
        )
