"""The assessment's Checks sheet, which has all that its parts' own have, since those are out of sight."""

from xlfish.book.layout import Table
from xlfish.cells import as_text
from xlfish.kit.running import finishing
from xlfish.kit.running.workings import with_way_there
from xlfish.kit.running.workspace import Workspace
from xlfish.methods.verdict import EVEN_SO, Check
from xlfish.report import Message, Report, count
from xlfish.sheets.assessment import layout
from xlfish.sheets.assessment.layout import Chain


def _rows(workspace: Workspace, table: Table) -> list[list[str]]:
    return [[as_text(cell) for cell in row[:3]] for row in workspace.grid(table).rows[1:] if row[0]]


def check_of(workspace: Workspace, chain: Chain, part: str) -> Check:
    """A part's verdict as one row, with what each failed check found, or else each that is flagged."""
    rows = _rows(workspace, chain.parts[part].verdict)
    failed = [f"{name}: {finding}" for name, result, finding in rows if result != "passed"]
    flagged = [f"{name}: {finding}" for name, _, finding in rows if EVEN_SO in finding]
    return Check(
        chain.titles[part], not failed, " ".join(failed or [f"It passed {count(len(rows), 'check')}.", *flagged])
    )


def messages_of(workspace: Workspace, chain: Chain, part: str) -> list[Message]:
    """As its last run left them."""
    return [
        Message("note" if level == "note" else "warning", f"{chain.titles[part]}: {text}", place)
        for level, place, text in _rows(workspace, chain.parts[part].notes)
    ]


def gather(workspace: Workspace) -> None:
    """After any run: the checks and the messages of the parts in the verdict, beside those of the links."""
    chain = layout.chain_in(workspace.ranges.book.names())
    listed = {name for name, _, _ in _rows(workspace, chain.record.verdict)}
    parts = [part for part, title in chain.titles.items() if title in listed]
    report, of_parts = Report(), tuple(f"{chain.titles[part]}: " for part in parts)
    for level, place, text in _rows(workspace, chain.record.notes):
        if not text.startswith(of_parts):
            report.add(Message("note" if level == "note" else "warning", text, place))
    for part in parts:
        for message in messages_of(workspace, chain, part):
            report.add(message)
    book, rows = workspace.ranges.book, finishing.note_rows(report)
    workspace.replace(
        chain.record.notes,
        [[level, place, with_way_there(book, str(text), as_text(place))] for level, place, text in rows],
    )
    workspace.replace(chain.record.verdict, finishing.verdict_rows([check_of(workspace, chain, one) for one in parts]))
    workspace.commit()
