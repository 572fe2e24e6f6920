"""`xlfish look` on 50 sheets and a million cells, beside calamine's reading of them.

python -m tests.benchmarks.looking
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from python_calamine import CalamineWorkbook

from tests.support.kept import CATCH, WEIGHT, block, write_book

SHEETS, CELLS, ROUNDS = 50, 20_000, 3
chance = random.Random(1)


def blocks(title, sheet):
    """Twenty tables of 50 years by 19 ages."""
    rows = []
    for table in range(20):
        rows += [[f"{title} {sheet}.{table}"], ["Year", *range(1, 20)]]
        rows += [[year, *(round(chance.uniform(1, 999), 2) for _ in range(19))] for year in range(1970, 2020)] + [[]]
    return rows


def records(sheet):
    headings = ["trip", "year", "quarter", "gear", "area", "length", "age", "weight", "sex", "remark"]
    rows = (
        [
            f"T{sheet}-{at // 40}",
            1970 + sheet,
            at % 4 + 1,
            "OTB",
            "4a",
            20 + at % 70,
            at % 9,
            chance.random(),
            "F",
            "ok",
        ]
        for at in range(CELLS // 10)
    )
    return [headings, *rows]


def measure(name, method, path):
    times, peak = {"calamine": [], "look": []}, 0
    for _ in range(ROUNDS):
        start = time.perf_counter()
        book = CalamineWorkbook.from_path(path)
        cells = sum(len(row) for sheet in book.sheet_names for row in book.get_sheet_by_name(sheet).to_python())
        times["calamine"].append(time.perf_counter() - start)
        start = time.perf_counter()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        child = subprocess.Popen([sys.executable, "-m", "xlfish", "look", method, path], **quiet)
        _, status, usage = os.wait4(child.pid, 0)
        assert status == 0
        times["look"].append(time.perf_counter() - start)
        peak = max(peak, usage.ru_maxrss >> 10)
    calamine, look = min(times["calamine"]), min(times["look"])
    print(f"{name}, {method}: {cells:,} cells; calamine {calamine:.2f} s; look {look:.2f} s, ", end="")
    print(f"which is {look / (2 * calamine + 1):.2f} of the limit; {peak} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        for kind, make in (("Blocks of results", lambda at: blocks("Run", at)), ("Lists of fish", records)):
            sheets = {"catch": block(CATCH), "catch weights": block(WEIGHT)}
            book = write_book(Path(temporary, "in.xlsx"), sheets | {f"Data {at}": make(at) for at in range(SHEETS)})
            for name in ("stam", "weights", "forecast", "survey", "market"):
                measure(kind, name, book)
