"""The reader of tables: its cost for ten times the rows, and its limits. Exits with 1 if a target is missed.

The files at the limits go to `kcportal analyse` in a fresh process whose memory is capped, which needs Linux.
"""

import io
import os
import resource
import subprocess
import sys
from functools import partial
from zipfile import ZIP_DEFLATED, ZipFile

from benchmarks.timing import interleaved, markdown
from kcportal.sheets import read_results, write_csv, write_xlsx
from kcportal.sheets.writers import Value

ROWS = 500
MEMORY_CAP = 2**30
AT_ONCE = 3  # seconds of CPU, with the start of Python


def table(rows: int, labs: int = 20, points: int | None = None) -> list[list[Value]]:
    lines: list[list[Value]] = [["Point", "Lab", "Value / g", "U (k=2) / mg"]]
    for number in range(rows):
        point = number % points if points else number // labs
        lines.append([f"{point} nm", f"LAB-{number % labs}", round(1 + number * 1e-9, 9), 0.5 + number % 7])
    return lines


def with_empty_rows(count: int) -> bytes:
    """A small workbook whose first column is styled far below its table."""
    empty = b"".join(b'<row r="%d"><c r="A%d" s="1"/></row>' % (row, row) for row in range(100, 100 + count))
    file = io.BytesIO()
    with (
        ZipFile(io.BytesIO(write_xlsx({"Results": table(20)}))) as old,
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for part in old.namelist():
            new.writestr(part, old.read(part).replace(b"</sheetData>", empty + b"</sheetData>"))
    return file.getvalue()


def analyse(data: bytes) -> tuple[str, float]:
    """What the command makes of a file under the cap, and its seconds of CPU."""
    before = os.times()
    done = subprocess.run(
        [sys.executable, "-m", "kcportal", "analyse", "-", "--json"],
        input=data,
        capture_output=True,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},  # each thread reserves memory that it never uses
        preexec_fn=partial(resource.setrlimit, resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP)),
    )
    after = os.times()
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    if done.returncode == 0:
        return "evaluated", seconds
    return "refused" if b"limit" in done.stderr and b"Traceback" not in done.stderr else "failed", seconds


def main() -> int:
    lines = []

    def report(measure: str, time: str, result: str, target: str, is_met: bool) -> None:
        met = "yes" if is_met else "no"
        lines.append({"Measure": measure, "CPU time": time, "Result": result, "Target": target, "Met": met})

    for kind in ("CSV", "xlsx"):
        contenders = {}
        for name, rows in (("small", table(ROWS)), ("large", table(10 * ROWS))):
            data = write_csv(rows) if kind == "CSV" else write_xlsx({"Results": rows})
            contenders[name] = partial(read_results, data, name)
        timings = interleaved(contenders, rounds=3)
        ratio = timings.ratio("large", "small")
        time = f"{timings.median('large'):.2f} s / {timings.median('small'):.2f} s"
        report(f"{kind}, {10 * ROWS} rows / {ROWS}", time, f"{ratio:.1f}", "≤ 12", ratio <= 12)

    for measure, data, wanted in (
        ("10 000 points and 20 000 laboratories", write_csv(table(20_000, 20_000, 10_000)), "refused"),
        ("200 000 rows", write_csv(table(200_000)), "refused"),
        ("A million empty styled rows", with_empty_rows(1_000_000), "evaluated"),
    ):
        outcome, seconds = analyse(data)
        report(
            measure, f"{seconds:.1f} s", outcome, f"{wanted} in {AT_ONCE} s", outcome == wanted and seconds <= AT_ONCE
        )
    outcome, seconds = analyse(write_csv(table(4_000, 2_000, 499)))
    report("499 points and 2000 laboratories", f"{seconds:.1f} s", outcome, "evaluated", outcome == "evaluated")
    print(markdown(lines))
    return 0 if all(line["Met"] == "yes" for line in lines) else 1


if __name__ == "__main__":
    sys.exit(main())
