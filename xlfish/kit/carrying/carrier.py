"""The steps of carrying, in their order."""

from collections.abc import Iterator

from xlfish.book.file import FileBook, FunctionLoader
from xlfish.book.xlsx.editing import Definition
from xlfish.book.xlsx.grafting import MACROS, Graft, Use
from xlfish.book.xlsx.references import Reference, rewritten
from xlfish.cells import UNCALCULATED, Area, as_text
from xlfish.kit.carrying.attachments import Attachments
from xlfish.kit.carrying.cells import OwnCells, is_same
from xlfish.kit.carrying.excel_tables import ExcelTable, add_table, tables_on
from xlfish.kit.carrying.following import Follower
from xlfish.kit.carrying.losses import Losses
from xlfish.kit.carrying.margins import Margins
from xlfish.kit.carrying.moves import Moves
from xlfish.kit.record import RUNS
from xlfish.kit.running.finishing import log
from xlfish.kit.running.workspace import Workspace
from xlfish.report import Report, count, listing

_NOT_THE_USERS = ("solver_", "_xlnm.", "_xlfn.", "_xlpm.")


class Carrier:
    def __init__(self, moves: Moves, report: Report, functions: FunctionLoader = dict) -> None:
        self._moves, self._old, self._new, self._report, self._functions = (
            moves,
            moves.old,
            moves.new,
            report,
            functions,
        )
        self._losses, self._margins = Losses(self._old.book, self._new.book), Margins(moves)
        self._cells = OwnCells(moves, self._margins, self._losses)
        self._ours = [sheet for sheet in self._old.sheets if sheet not in self._old.machinery]
        self._titles: dict[str, str] = {}
        self._tables: dict[str, ExcelTable] = {}  # that are not carried
        self._follower = Follower(moves, self._losses, self._titles, self._tables)
        self._graft = Graft(self._old.book, self._new.book, self._follower)

    def carry(self) -> str:
        """Returns what there is to say of it."""
        self._choose_titles()
        tables = {sheet: tables_on(self._old.book, sheet) for sheet in self._ours}
        for sheet in self._ours:
            self._cells.place(sheet, tables[sheet])
        self._cells.place_in_names()
        self._carry_tables([table for some in tables.values() for table in some])
        self._cells.write(self._graft)
        attachments = Attachments(self._moves, self._margins, self._losses, self._graft)
        for sheet in self._ours:
            self._cells.restyle(sheet)
            attachments.carry(sheet)
        for sheet in sorted(self._old.machinery):
            attachments.carry_comments(sheet)
            if sheet in self._old.lists:
                attachments.list_drawn(sheet)
            if sheet in self._old.lists or not self._old.book.is_hidden(sheet):
                self._cells.list_remarks(sheet)
        for sheet, title in self._titles.items():
            self._graft.sheet(sheet, title)
        self._graft.shared_parts()
        if any(link.kind in MACROS for link in self._old.book.parts.links(self._old.book.parts.main)):
            self._losses.add("workbook", "Your macros stay there, because the new workbook is an .xlsx file.")
        carried = {
            "sheet": len(self._titles),
            "comment": attachments.finish(),
            "cell beside our tables,cells beside our tables": sum(
                self._old.book.sheet(cell.sheet).is_filled(*cell[1:3]) for cell in self._moves.placed
            ),
            "formula in an input,formulas in inputs": len(self._cells.in_inputs),
            "chart or shape on our sheets,charts or shapes on our sheets": attachments.drawings,
            "name": self._carry_names(),
        }
        said = [count(number, *nouns.split(",")) for nouns, number in carried.items() if number]
        return f"Yours came along: {listing(said)}." if said else ""

    def _choose_titles(self) -> None:
        theirs = [sheet for sheet in self._old.book.tabs if sheet not in self._old.sheets]
        for sheet in theirs:
            others = [*(one for one in theirs if one != sheet), *self._titles.values()]
            title = self._titles[sheet] = self._new.book.free_title(sheet, others)
            if title != sheet:
                self._report.warn(f"Your sheet {sheet} is now called {title}, because one of ours has its name.")
            for pair in (pair for pair in self._moves.named.values() if pair.old.area.sheet == sheet):
                text = f"The table that you moved here is back at {pair.new.area}, and this copy is not read."
                self._losses.add(pair.old.area, text)

    def _carry_tables(self, tables: list[ExcelTable]) -> None:
        placed = self._moves.placed
        for table in (table for table in tables if table.area.part(0, 0) not in placed):
            self._tables[table.name.lower()] = table
            self._losses.add(
                table.area, f"Your Excel table {table.name} lay over cells of ours, which are plain again."
            )
        for table in (table for table in tables if table.area.part(0, 0) in placed):
            add_table(self._graft, table, placed[table.area.part(0, 0)])

    def _carry_names(self) -> int:
        old, new, number = self._old, self._new.book, 0
        for name, text, sheet, details in old.book.definitions:
            is_excels = name.startswith(_NOT_THE_USERS)
            if sheet not in self._titles and (is_excels or old.has_name(name)):
                continue
            scope = self._titles.get(sheet) or (new.title_of(sheet) if sheet else "")
            if any((one.name.lower(), one.sheet) == (name.lower(), scope) for one in new.definitions):
                self._losses.add(f"name {name}", "Another name is called the same.", f"={text}")
                continue
            use = Use(f"name {name}", Area(sheet, 1, 1), "")
            if self._is_relative(text):
                self._losses.add(f"name {name}", "It is relative to the cell that uses it. Check it.", f"={text}")
            new.definitions.append(Definition(name, self._follower(text, use), scope, details))
            number += not name.startswith("_xl") and dict(details).get("hidden") not in ("1", "true")
        return number

    def _is_relative(self, text: str) -> bool:
        found: list[object] = []
        rewritten(text, found.append)
        return any(isinstance(one, Reference) and not all(one.fixed) and one.area.sheet in self._ours for one in found)

    def finish(self, action: str, headline: str) -> bytes:
        """The new workbook, with the old one's log, and results for those of the user's formulas that can have one."""
        if self._cells.in_inputs:
            self._check_inputs(self._calculated())
        self._losses.finish(self._report)
        book = self._calculated()
        self._log(Workspace(book, Report()), action, headline)
        return book.to_bytes()

    def _check_inputs(self, book: FileBook) -> None:
        """A formula may rest on results, which the new workbook does not have yet."""
        for cell, to in self._cells.in_inputs.items():
            was, now = self._old.book.sheet(cell.sheet).value(cell.row, cell.column), book.read(to)[0][0]
            if was != UNCALCULATED and not is_same(was, now):
                gives = "waits for Excel" if now == UNCALCULATED else f"gives {as_text(now) or 'nothing'}"
                self._losses.add(cell, f"This input's formula gave {as_text(was)}, and at {to} it now {gives}.")

    def _calculated(self) -> FileBook:
        book = FileBook(self._new.book.to_bytes(), functions=self._functions)
        if self._follower.formulas:
            book.note_changes(list(self._changed()))
        return book

    def _changed(self) -> Iterator[Area]:
        """All that may hold other values than it did. A result of the user's that rests on one is not kept."""
        pairs = {pair.new: pair for pair in self._moves.named.values()}
        for region in self._new.regions.values():
            if region.name.role != "input" or not (pair := pairs.get(region)):
                yield region.area._replace(height=region.area.height + 10**5 * region.grows)
                continue
            old, back = pair.old, {to: at for at, to in pair.rows.items()}
            for row, cells in zip(region.area.rows, region.cells, strict=True):
                before = old.cells[back[row] - old.area.row] if row in back else ()
                if len(before) != len(cells) or not all(map(is_same, before, cells)):
                    yield region.area._replace(row=row, height=1)
        for sheet in self._new.sheets:
            formulas = self._new.book.sheet(sheet).formulas
            theirs = {
                to[1:3] for to in (*self._moves.placed.values(), *self._cells.in_inputs.values()) if to.sheet == sheet
            }
            yield from (formula.area for spot, formula in formulas.items() if spot not in theirs)

    def _log(self, workspace: Workspace, action: str, headline: str) -> None:
        if (runs := self._old.regions.get(RUNS.name)) and workspace.has(RUNS):
            columns = [runs.columns.get(heading) for heading in RUNS.headings]
            rows = [[None if at is None else row[at - runs.area.column] for at in columns] for row in runs.cells[1:]]
            workspace.append(RUNS, rows)
            workspace.commit()
        log(workspace, (action, headline, None))
        workspace.commit()
