"""Add a year: the tables that an import worked out from the catch follow the files, year by year."""

from collections.abc import Mapping

from xlfish.book.layout import Table
from xlfish.cells import Cell
from xlfish.formats.records import Heading, Key
from xlfish.kit.importing.next_year import has_values, is_same
from xlfish.kit.running.workspace import Contents
from xlfish.report import Report, listing

RECENT = 3  # years; a table that has had its own values for so long is no longer worked out


class Derived:
    """A table as the workbook has it, and as it would be worked out before and after the files are taken in."""

    def __init__(self, table: Table, old: Contents, before: Contents, after: Contents) -> None:
        self.table, self.old, self.before, self.after = table, old, before, after
        filled = [key for key in sorted(old) if has_values(old[key])]
        self.rows = [key for key in filled if any(_agree(old[key], one.get(key, {})) for one in (before, after))]
        recent = filled[-RECENT:] if 2 * len(self.rows) > len(filled) else filled[-1:]
        self.goes_on = any(key in self.rows for key in recent) if filled else not any(map(has_values, before.values()))

    def followed(self, given: Contents, last: int, report: Report, is_a_sum: bool) -> Contents:
        """The rows that change, of those that the files lack. `last` is the old workbook's last year of catch."""
        changed: Contents = {}
        stale, own = [], []
        for key, now in self.after.items():
            if has_values(given.get(key, {})):
                continue
            ours, was = self.old.get(key, {}), self.before.get(key, {})
            is_new = int(key[0]) > last and not has_values(ours)
            row = {
                at: cell if self._follows(key, is_new or is_same(ours.get(at), was.get(at))) else ours.get(at)
                for at, cell in now.items()
            }
            if not _agree(row, ours):
                changed[key] = row
            if has_values(ours) and (kept := [at for at in now if not is_same(row[at], now[at])]):
                own.append(key[0])
                stale += [key[0]] * any(not is_same(was.get(at), now[at]) for at in kept)
        name, source = self.table.name, "catch times catch weight" if is_a_sum else "the catch weights"
        if changed:
            but = f", but for {listing(own)}, where it has other values" if own else ""
            report.note(f"The files lack {name}, so it is worked out from {source}, as it was before{but}.")
        if stale and (is_a_sum or self.rows):
            report.warn(
                f"The files revise {source} in {listing(stale, len(stale))}, but {name} is left as it was there, "
                "because it had other values. Check it."
            )
        return changed

    def _follows(self, key: Key, is_as_worked_out: bool) -> bool:
        return is_as_worked_out and (self.goes_on or key in self.rows)


def _agree(one: Mapping[Heading, Cell], other: Mapping[Heading, Cell]) -> bool:
    return all(is_same(one.get(at), other.get(at)) for at in {*one, *other})
