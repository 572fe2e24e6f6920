"""Choosing the data and the models among the tables in the user's files."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlfish.formats.places import Place
from xlfish.formats.records import normal_heading
from xlfish.formats.year_tables import Yearly, named_column
from xlfish.kit.importing.offers import HOW, Offer
from xlfish.kit.importing.sources import Sources
from xlfish.kit.running.workspace import Contents
from xlfish.methods.forecast.series import FEWEST_YEARS
from xlfish.methods.forecast.terms import Parser
from xlfish.report import InputError, Message, Report, XlfishError, count, listing
from xlfish.sheets.forecast import layout
from xlfish.sheets.forecast.inputs import unfinished
from xlfish.sheets.forecast.inputs.joining import joined
from xlfish.sheets.forecast.inputs.response import Guess, guess_response
from xlfish.sheets.forecast.inputs.rows import Mark
from xlfish.sheets.forecast.inputs.tables import Candidate

MOST_NAMED = 12  # tables, in a refusal


class Wanted(NamedTuple):
    """The settings that bear on the reading."""

    year: str
    response: str
    base: str
    is_logged: bool


def data_in(sources: Sources, offers: Sequence[Offer], wanted: Wanted, models: Contents) -> tuple[Yearly, str]:
    """The table by year, and its response. A guess of that is told before all that is said of single cells."""
    remarks = Report()
    try:
        return _read(sources, _chosen(sources, offers, wanted), wanted, models, remarks)
    except InputError as error:
        raise InputError(_one_of_each_kind(error.problems)) from None
    finally:
        sources.report.extend(remarks)


def _one_of_each_kind(problems: Sequence[Message]) -> list[Message]:
    kinds: dict[str, list[Message]] = {}
    for problem in problems:
        kinds.setdefault(re.split(r'["\d]|, but ', problem.text)[0], []).append(problem)
    return [
        replace(first, text=f"{first.text} The like is in {count(len(others), 'more row')}.") if others else first
        for first, *others in kinds.values()
    ]


def _read(
    sources: Sources, chosen: Sequence[Candidate], wanted: Wanted, models: Contents, report: Report
) -> tuple[Yearly, str]:
    parser = Parser([word for one in chosen for word in one.words] or ["year"])
    texts = [wanted.base, *(str(row["terms"] or "") for row in models.values())]
    mentioned = {wanted.year, wanted.response, *(one.column for text in texts for one in parser.factors(text))}
    mentioned = {normal_heading(name) for name in mentioned if name}
    parts = [
        one.read(
            wanted.year if one is chosen[0] or one.has(wanted.year, exactly=False) else "",
            wanted.response if one is chosen[0] else "",
            mentioned,
            report,
        )
        for one in chosen
    ]
    table = unfinished.without_unborn(joined([part.table for part in parts], chosen, report), report)
    first = next((part for part in parts if part.response), parts[0])
    if first.response:
        response = named_column(first.response, [*table.columns, *table.unreadable], chosen[0].offer.place)
        guess = Guess(response, list(first.rivals)) if first.rivals else None
    else:
        guess = guess_response(table)
        response = guess.column
    if guess:
        guess.tell(sources.report, chosen[0].offer.place)
        if guess.rivals:
            sources.ask(layout.RESPONSE, guess.rivals)
    holders = [one for one, part in zip(chosen, parts, strict=True) if response in part.table.columns]
    if holders and not first.rivals:
        holders[0].tell_response(response)
    marks = {
        year: mark
        for one, part in zip(chosen, parts, strict=True)
        if one in holders or (holders and one.factors_to(holders[0]))
        for year, mark in part.marks.items()
    }
    return _without_unknown(table, response, marks, wanted.is_logged, report), response


def _chosen(sources: Sources, offers: Sequence[Offer], wanted: Wanted) -> list[Candidate]:
    """One table, or all those that the user has named. The one with the response comes first."""
    found = []
    for offer in (
        one
        for one in offers
        if not one.reading.taken_for and (not one.choice or layout.DATA.name in one.choice.taken_for)
    ):
        if (candidate := Candidate(offer)).years or (wanted.year and candidate.has(wanted.year, exactly=True)):
            found.append(candidate)
        else:
            offer.pass_over("It has no column of years, and no row of them.")
    if not found:
        sources.finish()
        raise sources.lacking(
            "the data by year", f'Head the column of years Year, or write "its heading = year" under columns. {HOW}'
            if sources.readings else ""
        )  # fmt: skip
    if named := [one for one in found if one.offer.choice]:
        return _response_first(_narrowed(found, named, "You chose another table."), wanted)
    every = found
    found = _narrowed(
        found, [one for one in found if not one.years or one.height >= FEWEST_YEARS], "It has too few years."
    )
    in_base = [
        factor.column for factor in Parser([w for one in found for w in one.words] or ["year"]).factors(wanted.base)
    ]
    for name in filter(None, (wanted.response, wanted.year, *in_base)):
        for exactly in (False, True):
            found = _narrowed(
                found, [one for one in found if one.has(name, exactly)], f"It has no column called {name}."
            )
    found = _narrowed(found, [one for one in found if one.offer.table.has_headings], "It has no headings.")
    head = next((one for one in every if found[0].factors_to(one)), found[0])
    head = min(head, found[0], key=every.index)
    whole = [one for one in every if one.is_beside(head) or one.factors_to(head)]
    if not all(one in whole for one in found):
        raise _several(found, sources)
    return _response_first(whole, wanted)


def _response_first(found: Sequence[Candidate], wanted: Wanted) -> list[Candidate]:
    return sorted(found, key=lambda one: not (wanted.response and one.has(wanted.response, exactly=False)))


def _narrowed(found: list[Candidate], kept: list[Candidate], why: str) -> list[Candidate]:
    for one in found:
        if kept and one not in kept:
            one.offer.pass_over(why)
    return kept or found


def _several(found: Sequence[Candidate], sources: Sources) -> XlfishError:
    places = [Place.parse(one.offer.place) for one in found]
    sheets = [place._replace(area=None) for place in places]
    spelt = [str(sheet if sheets.count(sheet) == 1 else place) for place, sheet in zip(places, sheets, strict=True)]
    lines = ["Several tables by year were found, and it is not clear which to use:"]
    for one, place in zip(found[:MOST_NAMED], spelt, strict=False):
        lines.append(f"  {place}: {listing([heading.name for heading in one.headings if heading.name], 5)}")
    if len(found) > MOST_NAMED:
        lines.append(f"  ... and {len(found) - MOST_NAMED:,} more.")
    for one in found:
        one.offer.pass_over("It is one of several tables by year. Choose it, or several to join them by year.")
    lines.append(f"To join them by year, put {layout.DATA.name} under taken_for for each that you want. {HOW}")
    lines.append(f"To use one and leave out the others, mark it alone, or name it as in --from '{spelt[0]}'.")
    return XlfishError("\n".join(lines))


def _without_unknown(
    table: Yearly, response: str, marks: Mapping[int, Mark], is_logged: bool, report: Report
) -> Yearly:
    """Zeros, partial sums and the analyst's own forecasts would all be fitted as if they had been counted."""
    if response in table.unreadable or table.columns[response].dtype.kind == "U":
        return table
    table = unfinished.without_marked(table, response, marks, report)
    table = unfinished.without_final_zeros(table, response, is_logged, report)
    for doubt in unfinished.partial_sums(table, response):
        table = unfinished.cleared(table, doubt, report)
    return table
