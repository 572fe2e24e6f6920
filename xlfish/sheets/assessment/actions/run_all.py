"""Run all: each part in turn takes what is linked to it, and runs if it is out of date."""

from xlfish.kit.importing.rebuilding import contents_of
from xlfish.kit.running import finishing
from xlfish.kit.running.fixed_tables import needs_rebuild
from xlfish.kit.running.freshness import state_of
from xlfish.kit.running.ledger import entry_for, read_ledger, write_ledger
from xlfish.kit.running.workspace import Outcome, Workspace
from xlfish.report import Report, XlfishError
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.inputs import links
from xlfish.sheets.assessment.inputs.links import Link
from xlfish.sheets.assessment.layout import Chain
from xlfish.sheets.assessment.results.checks import check_of, messages_of
from xlfish.sheets.assessment.results.copying import write_link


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
    own, (module, _, name) = workspace.reporting_to(Report()), action.partition(".")
    try:
        outcome: Outcome = getattr(layout.module_of(part, f"actions.{module}"), name)(own)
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
    if any(link.name == "index" for link in own):
        links.check_listed(workspace, chain.stock, survey, contents_of(workspace.reader, chain.stock.surveys))
    for link in own:
        write_link(workspace, link, links.given(link, workspace, linked[link], oldest, survey, plus_ages), chain.stock)
        workspace.commit()  # two links may share a table
    if feed := chain.feeds.get(chain.parts[part]):
        unused = [one for one in feed.upstream if all(link.giver != one.name for link in own)]
        entry = entry_for(workspace, feed, "Done.", unused)
        write_ledger(workspace, chain.record, read_ledger(workspace, chain.record) | {feed: entry})
        workspace.commit()


def run_all(workspace: Workspace) -> Outcome:
    return _run(workspace, is_whole_job=True)


def fit(workspace: Workspace) -> Outcome:
    """Of the stock's job, only the fit and its intervals. Any button of a part that fits does this first."""
    return _run(workspace, is_whole_job=False)


def _run(workspace: Workspace, is_whole_job: bool) -> Outcome:
    chain = _chain_of(workspace)
    linked, lines, checks = links.in_use(workspace, chain), [], []
    needed = _needed(chain, linked)
    for part in chain.parts:
        if part in needed or all(link.taker != part for link in linked):
            _feed(workspace, chain, part, linked)
        if part in needed:
            lines += _update(workspace, chain, part, is_whole_job and part == chain.model)
            checks.append(check_of(workspace, chain, part))
    skipped = [
        one
        for one in chain.all.upstream
        if one.record.prefix not in needed or (one in chain.job and not state_of(workspace, one).is_done)
    ]
    finishing.log(workspace, ("all" if is_whole_job else "fit", " ".join(lines)[:500], None))
    finishing.finish(workspace, {chain.all: "Done: every linked method is up to date."}, checks, [len(linked)], skipped)
    return Outcome(lines)


def _update(workspace: Workspace, chain: Chain, part: str, is_whole_job: bool) -> list[str]:
    """Run the part unless it is up to date. An older workbook has no place for some steps of the job."""
    title, main, fitted = chain.titles[part], chain.parts[part].main, chain.fits[part]
    steps = [one for one in chain.job if is_whole_job and all(map(workspace.has, one.holds))]
    if all(state_of(workspace, one).is_done for one in dict.fromkeys([main, fitted, *steps])):
        for message in messages_of(workspace, chain, part):
            if message.level == "warning":  # it still holds
                workspace.report.add(message)
        _, failed, which = state_of(workspace, main).text.partition(f" {finishing.FAILED_CHECKS}")
        return [f"{title} is up to date.{failed}{which}"]
    action = "whole_job.run_all" if is_whole_job else f"fitting.{fitted.action or 'fit'}"
    said = _act(workspace, chain, part, action).lines
    if not (state := state_of(workspace, main)).is_done:
        raise XlfishError(f"{title} did not finish, so what follows it was not run. {state.text}")
    return [
        f"{title}: {line.strip()}" for line in "\n".join(said).splitlines() if not line.lstrip().startswith("passed")
    ]


def check(workspace: Workspace) -> Outcome:
    """A part that waits for its links has nothing to check yet."""
    chain = _chain_of(workspace)
    linked, lines = links.in_use(workspace, chain), []
    for part in _needed(chain, linked):
        record = chain.parts[part]
        if not read_ledger(workspace, record)[record.main].outcome and any(link.taker == part for link in linked):
            lines.append(f"{chain.titles[part]} is checked once Run all has filled its links.")
        else:
            lines += [f"{chain.titles[part]}: {line}" for line in _act(workspace, chain, part, "fitting.check").lines]
    finishing.finish_check(workspace, chain.record)
    return Outcome(lines)
