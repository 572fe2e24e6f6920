"""The hidden sheet behind the status lines, whose live formulas tell a reader what `freshness` would.

They compare each input with a copy from the last run, or a long table with sums of it. They count the formulas in
each block of ours, and compare some of their results with what Python found.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby

from xlfish.book.builder import Builder, Page
from xlfish.book.layout import FORMAT, FORMAT_VERSION, Name, Table, Value
from xlfish.book.words import brief_label
from xlfish.book.xlsx import watches
from xlfish.book.xlsx.formulas import outlines
from xlfish.cells import Area, quoted
from xlfish.kinds import Number
from xlfish.kit import record as words
from xlfish.kit.building.draft import Draft
from xlfish.kit.record import Record, Result
from xlfish.kit.running.freshness import RUN_ALL
from xlfish.kit.running.stretching import column_span, with_edge

FIRST_ROW = 9
MOST_LETTERS = 48  # of a code in a long table; past these only its length counts
TOLERANCE = "0.00000000001"  # of the sums, relative; programs add up in different orders

CrossCheck = tuple[Result, str]
"""A formula whose result a run gives too, and the result that it belongs to."""


def _text(template: str, **formulas: str) -> str:
    """A formula for a message, with these formulas in its gaps."""
    gaps = {gap: f'"&{formula}&"' for gap, formula in formulas.items()}
    return f'"{template.format(**gaps)}"'


def _changed_in(result: Result) -> str:
    return f"INDEX({result.record.prefix}_changed,{result.record.results.index(result) + 1},1)"


class StatusPage:
    """Its parts stand side by side. Make it once the inputs and the formulas of the method are placed."""

    def __init__(self, page: Page, draft: Draft, record: Record, feeds: Mapping[Record, Result]) -> None:
        self._page, self._builder, self._record, self._feeds = page, page.builder, record, feeds
        self._draft, self._column = draft, 1
        page.is_guarded = False

    def _room(self, title: str, height: int, width: int = 1) -> Area:
        self._page.put(FIRST_ROW - 1, self._column, title, "label")
        self._column += width
        return self._page.at(FIRST_ROW, self._column - width, height, width)

    def _formulas(self, title: str, formulas: Sequence[str]) -> Area:
        return self._page.fill(self._room(title, max(len(formulas), 1)), lambda down, _: [*formulas, '""'][down])

    def place(self, cross_checks: Sequence[CrossCheck], done: Collection[Result]) -> dict[Result, str]:
        """Returns the formula of each status. `done` are results that the new workbook starts with."""
        page, record, ref = self._page, self._record, self._page.ref
        page.put(
            1, 1, "xlfish keeps the last run's inputs here, to tell when they change. Do not edit or delete.", "help"
        )
        if FORMAT_VERSION.name not in self._builder.areas:
            page.put(2, 1, FORMAT_VERSION.label)
            page.value(FORMAT_VERSION, 2, 2, [FORMAT])
        rows = [[one.name, "Done." if one in done else None, None, None, None] for one in record.results]
        corner = self._room("Ledger", 1, len(record.ledger.fields))
        ledger = page.table(record.ledger, corner.row, corner.column, [record.ledger.headings, *rows])
        cells = {one: [ledger.part(down, at) for at in range(1, 5)] for down, one in enumerate(record.results)}

        since = cells[record.main][0]
        tests = [self._has_changed(name, ref(since)) for name in record.watched]
        flagged = self._formulas(
            "Changed",
            [f'IF({test},"{brief_label(name)},","")' for name, test in zip(record.watched, tests, strict=True)],
        )
        flags = {name: ref(flagged.part(down, 0)) for down, name in enumerate(record.watched)}
        changed = self._room("By result", len(record.results))
        self._builder.define(f"{record.prefix}_changed", changed)
        own = {one: changed.part(down, 0) for down, one in enumerate(record.results)}
        for result, cell in own.items():
            _, _, noted, digests = map(ref, cells[result])
            parts = [flags[one] for one in result.rests_on if not isinstance(one, Result)]
            for one in result.upstream:
                if one.record is record:
                    parts.append(ref(own[one]))
                else:
                    fed = f"&{ref(own[self._feeds[one.record]])}" if one.record in self._feeds else ""
                    parts.append(f'IF(ISERROR(FIND("{one.name}=used",{digests})),"",{_changed_in(one)}{fed})')
            page.formula(cell.row, cell.column, "&".join([*parts, f'IF({noted}="","",{noted}&",")']))

        def is_void(result: Result) -> str:
            return "&".join([ref(own[result]), *(flags[table] for table in result.follows)]) + '<>""'

        waiting = self._waiting()
        fault = self._fault([(is_void(result), formula) for result, formula in cross_checks], ref(since))
        return {one: self._status(one, cells[one], own[one], waiting, fault) for one in record.results}

    def _status(self, result: Result, entry: Sequence[Area], changed: Area, waiting: Area, fault: Area) -> str:
        outcome, failure = (cell.absolute for cell in entry[:2])
        cases = [(f'{failure}<>""', _text(words.FAILED, cause=failure))]
        cases.append((f'{outcome}=""', f'"{words.NOT_RUN.format(button=result.button)}"'))
        feed = self._feeds.get(self._record)
        if result.inputs:
            cases.append((f'{waiting.absolute}<>""', _text(words.WAITING, what=waiting.absolute)))
            sources = [(_changed_in(feed), RUN_ALL)] if feed else []
            for names, button in [*sources, (changed.absolute, result.button)]:
                message = words.CHANGED.replace("{button}", button)
                cases.append((f'{names}<>""', _text(message, inputs=f'LEFT({names},FIND(",",{names})-1)')))
        if result.has_formulas:
            others = dict.fromkeys(one.record.prefix for one in result.upstream if one.record is not self._record)
            for cell in [fault, *(self._builder.areas[f"{prefix}_fault"] for prefix in others)]:
                cases.append((f'AND({cell.absolute}<>"",LEFT({outcome},4)="Done")', cell.absolute))
        return "".join(f"IF({test},{then}," for test, then in cases) + outcome + ")" * len(cases)

    def _has_changed(self, name: Name, since: str) -> str:
        area = self._builder.areas[name.name]
        if isinstance(name, Table) and name in self._record.long:
            return self._sums_differ(name, since)
        copy = self._record.copy_of(name)
        kept = self._builder.define(copy, self._room(name.name, area.height, area.width))
        for right, cell in enumerate(self._draft[name] if isinstance(name, Value) else ()):  # saves a run the writing
            self._page.put(kept.row, kept.column + right, cell)
        test = f'OR(ROWS({name.name})<>ROWS({copy}),SUMPRODUCT(--({name.name}&"|"<>{copy}&"|"))>0)'
        if isinstance(name, Table) and name.is_open:
            edge = self._edge(name)
            parts = ("0,1", "1,0") if name.by_age or not name.fields else ("0,1",)
            grown = [f"COUNTA(INDEX({edge},{part}))>COUNTA(INDEX({name.name},{part}))" for part in parts]
            test = f"OR({test},{','.join(grown)})"
        return f"IFERROR({test},TRUE)"

    def _edge(self, table: Table) -> str:
        self._builder.define(name := f"{table.name}_edge", with_edge(self._builder.areas[table.name]))
        return name

    def _sums_differ(self, table: Table, since: str) -> str:
        area, sums = self._builder.areas[table.name], []
        for number, field in enumerate(table.fields, 1):
            cells = f"{table.name}_column_{number}"
            self._builder.define(cells, column_span(area, area.column + number - 1))
            sums += [template.format(cells=cells, since=since) for template in (watches.NUMBERS, watches.LENGTHS)]
            if not isinstance(field.kind, Number):
                longest = self._formulas("Longest", [watches.LONGEST.format(cells=cells, since=since)]).a1()
                sums += [watches.LETTERS.format(cells=cells, since=longest, n=n + 1) for n in range(MOST_LETTERS)]
        live, kept = f"{table.name}_sums", f"{table.name}_last_sums"
        self._builder.define(live, self._formulas(table.name, sums))
        self._builder.define(kept, self._room("As last run", len(sums)))
        return f"IFERROR(SUMPRODUCT(--(({live}-{kept})^2>({TOLERANCE}*{kept})^2+{TOLERANCE}))>0,TRUE)"

    def _waiting(self) -> Area:
        """What has been typed under or beside a table whose size is built in, if anything."""
        cases = []
        for table in self._record.main.rests_on:
            if isinstance(table, Table) and not table.is_open and table.keys:
                edge, is_number = self._edge(table), isinstance(table.keys[-1].kind, Number)
                parts = [(f"0,{len(table.keys) if is_number else 2}", False)]
                for part, is_beside in [*parts, ("1,0", True)] if table.by_age else parts:
                    more = f"COUNT(INDEX({edge},{part}))>COUNT(INDEX({table.name},{part}))"
                    cases.append(f'IFERROR(IF({more},"{words.awaited(table, is_beside, brief_label(table))},",""),"")')
        found = self._formulas("Waiting", cases)
        joined = "&".join(found.part(down, 0).a1() for down in range(found.height))
        every = self._page.formula(3, 2, joined).a1()
        return self._page.formula(3, 3, f'IF({every}="","",LEFT({every},FIND(",",{every})-1))')

    def _fault(self, cross_checks: Sequence[tuple[str, str]], since: str) -> Area:
        """The cell that says what is wrong with the formulas. Each cross-check comes with a test that voids it."""
        page, record = self._page, self._record
        page.put(5, 1, record.expected.about)
        expected = self._builder.define(record.expected.name, page.at(5, 2, 1, len(cross_checks)))

        def differs(_: int, right: int) -> str:
            (is_void, formula), value = cross_checks[right], expected.part(0, right).a1()
            is_far = f"IFERROR(IF(ABS({formula}-{value})<=0.000001*ABS({value})+0.000000001,0,1),1)"
            return f'IF(OR({since}="",{is_void}),0,{is_far})'

        differ = page.formula(7, 2, f"MAX({page.fill(expected._replace(row=6), differs).a1()})")
        self._builder.define(record.differ.name, differ)
        blocks = _blocks(self._builder)
        guards = self._formulas(
            "Typed over", [watches.TYPED_OVER.format(cells=b.absolute, n=len(t)) for b, t in blocks]
        )
        beside = self._room("Its sheet and outlines", guards.height, 2)
        for at, (block, formulas) in enumerate(blocks, FIRST_ROW):
            page.put(at, beside.column, f" {quoted(block.sheet)}!")
            page.put(at, beside.column + 1, " ".join(sorted(set(outlines(formulas)))))
        self._builder.define(record.guards.name, guards._replace(width=3))  # last, so a copy that widens goes after it
        last = page.formula(4, 2, f"MAX({guards.a1()})").a1()
        sheet = f"TRIM(INDEX({beside._replace(width=1).a1()},MATCH({last},{guards.a1()},0),1))"
        row, column = f"INT(MOD({last},{watches.FILLED})/{watches.ROW_STEP})", f"MOD({last},{watches.ROW_STEP})"
        typed = _text(words.TYPED_OVER, cell=f"{sheet}&ADDRESS({row},{column},4)")
        fault = page.formula(4, 3, f'IF({last}>0,{typed},IF({differ.a1()}=1,"{words.FORMULAS_DIFFER}",""))')
        self._builder.areas[f"{record.prefix}_fault"] = fault
        return fault


def _blocks(builder: Builder) -> list[tuple[Area, list[str]]]:
    """Cover the formulas placed since the last call with rectangles. None crosses the edge of a named range."""
    formulas, builder.formulas = builder.formulas, {}
    owners = {
        (area.sheet, row, column): area
        for area in builder.areas.values()
        if area.height * area.width <= len(formulas)
        for row in area.rows
        for column in area.columns
    }
    blocks: list[tuple[Area, list[str]]] = []
    ends: dict[tuple[Area, Area | None], int] = {}  # the block that a run of cells would be the next row of
    for (_, owner), group in groupby(
        enumerate(sorted(formulas)), lambda pair: ((*pair[1][:2], pair[1].column - pair[0]), owners.get(pair[1][:3]))
    ):
        cells = [cell for _, cell in group]
        run = cells[0]._replace(width=len(cells))
        at = ends.pop((run, owner), len(blocks))
        if at == len(blocks):
            blocks.append((run._replace(height=0), []))
        area, texts = blocks[at]
        blocks[at] = area._replace(height=area.height + 1), texts + [formulas[cell] for cell in cells]
        ends[run._replace(row=run.row + 1), owner] = at
    return blocks
