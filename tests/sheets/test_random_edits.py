"""After any edit of an input, every result is either flagged or just what a fresh run gives."""

import random

import pytest

from tests.support.workbooks import EVERY_ACTION, alike, slow_for
from xlfish import actions, running
from xlfish.book.file import FileBook
from xlfish.book.layout import Column, Table, Value
from xlfish.kinds import Choice, Number, Text
from xlfish.kit.running.freshness import state_of
from xlfish.report import Report, XlfishError

# These tell of the runs so far, and the two last follow drop-downs of their own.
HISTORIES = ("_parameter_table", "_kept", "_keep_finding", "_reweighting", "_reweight_finding", "market_cell")
NOT_RERUN = ("reweight", "keep")
PARTS = [method for method in actions.METHODS if method != "statespace"]  # of the small assessment


def kind_at(name, header, right):
    if isinstance(name, Table):
        return next((one.kind for one in (*name.keys, *name.fields) if one.heading == header[right]), Number())
    return name.field.kind if isinstance(name, Column) else name.kind


def another(cell, kind, chance):
    if isinstance(kind, Choice):
        return chance.choice([option for option in kind.options if option != cell])
    if isinstance(kind, Text) and not isinstance(cell, float):
        at = chance.randrange(len(cell or "x"))
        return f"{cell[:at]}~{cell[at + 1 :]}" if cell else "x"
    number = cell if isinstance(cell, float) else 2.0
    if getattr(kind, "whole", False):
        return number + chance.choice([-1, 1])
    return number * chance.choice([0.5, 0.9, 1.0001]) or 0.25


def edit(book, name, chance):
    """Change, clear, swap or copy down a cell, or type a row under the table. Says what it did."""
    area = book.names()[name.name]
    rows, first = book.read(area), 1 if isinstance(name, Table) else 0
    how = chance.choice(["change", "change", "clear", "swap", "copy", "add"])
    if isinstance(name, Table) and (how == "add" or len(rows) == 1):
        row = [cell + 1 if isinstance(cell, float) else cell for cell in rows[-1 if len(rows) > 1 else 0]]
        book.write(area.part(area.height, 0, 1, area.width), [row])
        return f"a row under {name.name}"
    down, right = chance.randrange(first, len(rows)), chance.randrange(area.width)
    cell, others = rows[down][right], [at for at in range(first, len(rows)) if rows[at][right] != rows[down][right]]
    if how in ("swap", "copy") and others:
        near = min(others, key=lambda at: abs(at - down))
        book.write(area.part(down, right), [[rows[near][right]]])
        if how == "swap":
            book.write(area.part(near, right), [[cell]])
    else:
        new = None if how == "clear" and cell is not None else another(cell, kind_at(name, rows[0], right), chance)
        book.write(area.part(down, right), [[new]])
    return f"{how} at {area.part(down, right)} of {name.name}"


def results_in(book):
    return [
        one for method in running.methods_in(book) for one in method.record.results if one.status.name in book.names()
    ]


def unflagged(book):
    """The results that Python, or the sheet, takes for done; with their cells."""
    workspace = running.workspace_on(book, Report())
    return {
        result: contents(book, result)
        for result in results_in(book)
        if str(book.read(book.names()[result.status.name])[0][0]).startswith("Done")
        or state_of(workspace, result).is_done
    }


def contents(book, result):
    names = [name.name for name in (*result.holds, *result.shows) if not name.name.endswith(HISTORIES)]
    return {name: book.read(book.names()[name]) for name in names}


def run_afresh(book, method, results):
    """Returns the results whose actions ran. One that is refused has no fresh value to differ from."""
    for record in (one.record for one in running.methods_in(book)):
        ledger = book.names()[record.ledger.name]
        book.write(ledger.part(1, 1, ledger.height - 1, 4), [[None] * 4] * (ledger.height - 1))
    wanted = {result: result.action if result.action in actions.ACTIONS else "fit" for result in results}
    if method in ("stam", "statespace"):  # one Run all is quicker than its steps
        job = actions.METHODS[method].module("layout").JOB
        wanted |= {result: "all" for result in results if wanted[result] == "fit" or result in job}
    if method == "assessment":
        wanted = dict.fromkeys(results, "all")
    done = set()
    for action in dict.fromkeys(action for action in wanted.values() if action not in NOT_RERUN):
        try:
            list(running.perform(book, actions.ACTIONS[action], Report()))
        except XlfishError:
            continue
        done.add(action)
    return [result for result, action in wanted.items() if action in done]


def inputs_of(method):
    parts = PARTS if method == "assessment" else [method]
    return [name for part in parts for name in actions.METHODS[part].names if name.role == "input"]


def edited(data, edits):
    book = FileBook(data)
    return book, [edit(book, name, random.Random(f"{name.name} {seed}")) for name, seed in edits]


def check_together(data, method, edits, only=None):
    """One fresh run serves for all these edits. What is refused, as it may be for one of them, is tried with halves."""
    book, what = edited(data, edits)
    claimed = {result: cells for result, cells in unflagged(book).items() if only is None or result in only}
    ran = run_afresh(book, method, claimed)
    for result in ran:
        fresh = contents(book, result)
        stale = [one for one, rows in claimed[result].items() if not alike(rows, fresh[one], 1e-6, 1e-9)]
        assert not stale, f"after {what}"
    refused = [result for result in claimed if result not in ran and result.action not in NOT_RERUN]
    for half in (edits[::2], edits[1::2]) if refused and len(edits) > 1 else ():
        check_together(data, method, half, refused)


def check(data, method, name, seed):
    check_together(data, method, [(name, seed)])


def check_each(data, method, edits):
    """Edits that each leave the same results unflagged are run together."""
    groups = {}
    for name, seed in edits:
        groups.setdefault((seed, *unflagged(edited(data, [(name, seed)])[0])), []).append((name, seed))
    for (_, *claimed), group in groups.items():
        if claimed:
            check_together(data, method, group)


@pytest.mark.slow
@pytest.mark.parametrize("method", slow_for(["assessment"], EVERY_ACTION))
def test_with_no_edit_all_is_done_and_a_fresh_run_gives_the_same(small, method):
    book = FileBook.open(small(method))
    claimed = unflagged(book)
    assert actions.METHODS[method].record.main in claimed
    ran = run_afresh(book, method, claimed)
    assert len(ran) >= len(claimed) - 2
    for result in ran:
        assert all(alike(claimed[result][name], rows, 1e-6, 1e-9) for name, rows in contents(book, result).items())


@pytest.mark.slow
@pytest.mark.parametrize("method", slow_for(["assessment"], EVERY_ACTION))
def test_a_few_edits_of_tables(small, method):
    data, tables = small(method).read_bytes(), [name for name in inputs_of(method) if not isinstance(name, Value)]
    for seed in range(1 if method == "assessment" else 4):
        check(data, method, random.Random(seed).choice(tables), seed)


@pytest.mark.slow
@pytest.mark.parametrize("method", [method for method in EVERY_ACTION if method not in ("assessment", "statespace")])
def test_every_input(small, method):
    edits = [(name, seed) for name in inputs_of(method) for seed in range(1 if isinstance(name, Value) else 2)]
    check_each(small(method).read_bytes(), method, edits)


@pytest.mark.slow
def test_the_inputs_that_the_state_space_model_does_not_share(small):
    data, shared = small("statespace").read_bytes(), {name.name.partition("_")[2] for name in inputs_of("stam")}
    own = [name for name in inputs_of("statespace") if name.name.partition("_")[2] not in shared - {"convention"}]
    check_each(data, "statespace", [(name, 0) for name in own])


@pytest.mark.slow
@pytest.mark.parametrize("part", PARTS)
def test_an_input_of_each_part_of_an_assessment(small, part):
    data, names = (
        small("assessment").read_bytes(),
        [one for one in inputs_of("assessment") if one.name.startswith(part)],
    )
    check(data, "assessment", random.Random(part).choice(names), 0)


@pytest.mark.slow
def test_an_input_that_is_not_declared_would_be_caught(small, monkeypatch):
    from xlfish.sheets.stam import layout

    monkeypatch.setattr(layout.REFITS.retro, "inputs", layout.FIT.inputs)
    with pytest.raises(AssertionError, match="stam_peels"):
        check_each(small("stam").read_bytes(), "stam", [(layout.REFITS.peels, 1), (layout.SOURCE, 1)])
