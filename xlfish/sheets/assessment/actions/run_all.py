"""Run all: each part in turn takes what is linked to it, and runs if it is out of date."""

from importlib import import_module

from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running import finishing
from xlfish.kit.running.freshness import state_of
from xlfish.kit.running.ledger import entry_for, read_ledger, write_ledger
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.methods.verdict import Check
from xlfish.report import Report, XlfishError
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.inputs import links
from xlfish.sheets.assessment.inputs.links import Link
from xlfish.sheets.assessment.results import write_link
from xlfish.sheets.stam import layout as stam


def _needed(linked: dict[Link, float]) -> list[str]:
    """STAM, what feeds it or the forecast, and the forecast if it is fed."""
    needed = {"stam", *(link.taker for link in linked if link.taker == "forecast")}
    for part in reversed(layout.PARTS):
        needed |= {link.giver for link in linked if link.taker == part and part in needed}
    return [part for part in layout.PARTS if part in needed]


def _act(workspace: Workspace, part: str, action: str) -> Outcome:
    """With a report of its own, because a part writes all that its report holds to its Checks sheet."""
    own = workspace.reporting_to(Report())
    try:
        outcome: Outcome = getattr(import_module(f"xlfish.sheets.{part}.actions.fitting"), action)(own)
    finally:
        for warning in own.report.warnings:
            workspace.report.warn(f"{layout.TITLES[part]}: {warning.text}", warning.place)
    return outcome


def _feed(workspace: Workspace, part: str, linked: dict[Link, float]) -> None:
    """Copy in what is linked to the part, and record what that came from."""
    own = [link for link in linked if link.taker == part]
    oldest = links.oldest_of(part, workspace) if part == "stam" else None
    survey = workspace.reader.text(layout.SURVEY_NAME)
    table = stam.STOCK.survey_plus_age
    plus_ages = contents_of(workspace.reader, table) if workspace.has(table) else {}
    for link in own:
        write_link(workspace, link, links.given(link, workspace, linked[link], oldest, survey, plus_ages))
        workspace.commit()  # two links may share a table
    if feed := layout.FEEDS.get(layout.PARTS[part]):
        unused = [one for one in feed.upstream if all(link.giver != one.name for link in own)]
        entry = entry_for(workspace, feed, "Done.", unused)
        write_ledger(workspace, layout.RECORD, read_ledger(workspace, layout.RECORD) | {feed: entry})
        workspace.commit()


def run_all(workspace: Workspace) -> Outcome:
    linked, lines, checks = links.in_use(workspace), [], []
    needed = _needed(linked)
    for part, record in layout.PARTS.items():
        if part in needed or all(link.taker != part for link in linked):
            _feed(workspace, part, linked)
        if part not in needed:
            continue
        title, result = layout.TITLES[part], layout.RUN[part]
        state = state_of(workspace, record.main)
        if state.is_done and (result is record.main or state_of(workspace, result).is_done):
            lines.append(f"{title} is up to date.")
        else:
            said = _act(workspace, part, result.action or "fit").lines
            lines += [f"{title}: {line.strip()}" for line in said if not line.lstrip().startswith("passed")]
            if not (state := state_of(workspace, record.main)).is_done:
                raise XlfishError(f"{title} did not finish, so what follows it was not run. {state.text}")
        checks.append(Check(title, "Failed checks" not in state.text, state.text))
    skipped = [one for one in layout.ALL.upstream if one.record.prefix not in needed]
    finishing.log(workspace, ("all", " ".join(lines)[:500], None))
    finishing.finish(
        workspace, {layout.ALL: "Done: every linked method is up to date."}, checks, [len(linked)], skipped
    )
    return Outcome(lines)


def check(workspace: Workspace) -> Outcome:
    """A part that waits for its links has nothing to check yet."""
    linked, lines = links.in_use(workspace), []
    for part in _needed(linked):
        record = layout.PARTS[part]
        if not read_ledger(workspace, record)[record.main].outcome and any(link.taker == part for link in linked):
            lines.append(f"{layout.TITLES[part]} is checked once Run all has filled its links.")
        else:
            lines += [f"{layout.TITLES[part]}: {line}" for line in _act(workspace, part, "check").lines]
    finishing.finish_check(workspace, layout.RECORD)
    return Outcome(lines)
