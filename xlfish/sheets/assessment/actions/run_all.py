"""Run all: each part in turn takes what is linked to it, and runs if it is out of date."""

from importlib import import_module

from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running import finishing
from xlfish.kit.running.fixed_tables import needs_rebuild
from xlfish.kit.running.freshness import state_of
from xlfish.kit.running.ledger import entry_for, read_ledger, write_ledger
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods.verdict import Check
from xlfish.report import Report, XlfishError
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.inputs import links
from xlfish.sheets.assessment.inputs.links import Link
from xlfish.sheets.assessment.layout import Chain
from xlfish.sheets.assessment.results import write_link


def _chain_of(workspace: Workspace) -> Chain:
    chain = layout.chain_in(workspace.ranges.book.names())
    if workspace.reader.text(layout.MODEL) not in ("", chain.model):
        needs_rebuild(workspace.reader, layout.MODEL, chain.model)
    workspace.report.raise_problems()
    return chain


def _needed(chain: Chain, linked: dict[Link, float]) -> list[str]:
    """The stock model, what feeds it or the forecast, and the forecast if it is fed."""
    needed = {chain.model, *(link.taker for link in linked if link.taker == "forecast")}
    for part in reversed(chain.parts):
        needed |= {link.giver for link in linked if link.taker == part and part in needed}
    return [part for part in chain.parts if part in needed]


def _act(workspace: Workspace, chain: Chain, part: str, action: str) -> Outcome:
    """With a report of its own, because a part writes all that its report holds to its Checks sheet."""
    own = workspace.reporting_to(Report())
    try:
        outcome: Outcome = getattr(import_module(f"xlfish.sheets.{part}.actions.fitting"), action)(own)
    finally:
        for warning in own.report.warnings:
            workspace.report.warn(f"{chain.titles[part]}: {warning.text}", warning.place)
    return outcome


def _feed(workspace: Workspace, chain: Chain, part: str, linked: dict[Link, float]) -> None:
    """Copy in what is linked to the part, and record what that came from."""
    own = [link for link in linked if link.taker == part]
    oldest = links.oldest_of(part, workspace) if part == chain.model else None
    survey = workspace.reader.text(layout.SURVEY_NAME)
    table = chain.stock.survey_plus_age
    plus_ages = contents_of(workspace.reader, table) if workspace.has(table) else {}
    for link in own:
        write_link(workspace, link, links.given(link, workspace, linked[link], oldest, survey, plus_ages), chain.stock)
        workspace.commit()  # two links may share a table
    if feed := chain.feeds.get(chain.parts[part]):
        unused = [one for one in feed.upstream if all(link.giver != one.name for link in own)]
        entry = entry_for(workspace, feed, "Done.", unused)
        write_ledger(workspace, chain.record, read_ledger(workspace, chain.record) | {feed: entry})
        workspace.commit()


def run_all(workspace: Workspace) -> Outcome:
    chain = _chain_of(workspace)
    linked, lines, checks = links.in_use(workspace, chain), [], []
    needed = _needed(chain, linked)
    for part, record in chain.parts.items():
        if part in needed or all(link.taker != part for link in linked):
            _feed(workspace, chain, part, linked)
        if part not in needed:
            continue
        title, result = chain.titles[part], chain.fits[part]
        state = state_of(workspace, record.main)
        if state.is_done and (result is record.main or state_of(workspace, result).is_done):
            lines.append(f"{title} is up to date.")
        else:
            said = _act(workspace, chain, part, result.action or "fit").lines
            lines += [f"{title}: {line.strip()}" for line in said if not line.lstrip().startswith("passed")]
            if not (state := state_of(workspace, record.main)).is_done:
                raise XlfishError(f"{title} did not finish, so what follows it was not run. {state.text}")
        checks.append(Check(title, "Failed checks" not in state.text, state.text))
    skipped = [one for one in chain.all.upstream if one.record.prefix not in needed]
    finishing.log(workspace, ("all", " ".join(lines)[:500], None))
    finishing.finish(workspace, {chain.all: "Done: every linked method is up to date."}, checks, [len(linked)], skipped)
    return Outcome(lines)


def check(workspace: Workspace) -> Outcome:
    """A part that waits for its links has nothing to check yet."""
    chain = _chain_of(workspace)
    linked, lines = links.in_use(workspace, chain), []
    for part in _needed(chain, linked):
        record = chain.parts[part]
        if not read_ledger(workspace, record)[record.main].outcome and any(link.taker == part for link in linked):
            lines.append(f"{chain.titles[part]} is checked once Run all has filled its links.")
        else:
            lines += [f"{chain.titles[part]}: {line}" for line in _act(workspace, chain, part, "check").lines]
    finishing.finish_check(workspace, chain.record)
    return Outcome(lines)
