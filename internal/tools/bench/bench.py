"""Measures dvb beside its peers, checks that their answers agree, and prints a Markdown table.

usage: bench.py FOLDER [GROUP|FILE...]
       bench.py FOLDER inputs|table

A group is a function that prints rows. Each file beside this one may list some as GROUPS, and its name,
without .py, stands for them all. With no name, every group runs. FOLDER keeps the inputs, and the latest rows
of each group. `inputs` only makes the largest of the former, and `table` only prints the latter.

$BENCH_DVB names the program to measure, and BENCH_SMALL=1 shrinks the inputs that can be, to try a row out.
"""
import importlib
import os
import re
import sys
import time
from pathlib import Path
from typing import Callable

import inputs
from harness import ROWS, SMALL

Group = Callable[[], None]
# The rows of these files lead the table.
LEADING = ["results", "growth"]


def files() -> dict[str, list[Group]]:
    """Returns the groups of each file that has some. The others may be scripts for a peer."""
    paths = sorted(Path(__file__).resolve().parent.glob("*.py"))
    names = [path.stem for path in paths if re.search(r"^GROUPS\b", path.read_text(), re.MULTILINE)]
    names.sort(key=lambda name: (LEADING + [name]).index(name))
    return {name: importlib.import_module(name).GROUPS for name in names}


def measure(group: Group) -> bool:
    """Runs a group and keeps its rows. A failure is reported, and leaves the other groups to run."""
    kept, start = Path(group.__name__ + ".rows"), time.perf_counter()
    kept.unlink(missing_ok=True)
    ROWS.clear()
    try:
        group()
    except (Exception, SystemExit) as failure:
        print(f"{group.__name__} failed: {failure!r}", file=sys.stderr)
        return False
    kept.write_text("".join(line + "\n" for line in ROWS))
    print(f"{group.__name__} took {time.perf_counter() - start:.0f} s", file=sys.stderr)
    return True


def main(folder: str, chosen: list[str]) -> None:
    by_file = files()
    every = [group for groups in by_file.values() for group in groups]
    by_name = by_file | {group.__name__: [group] for group in every}
    if len({group.__name__ for group in every}) < len(every):
        sys.exit("two groups have one name")
    if chosen not in (["inputs"], ["table"]) and not set(chosen) <= set(by_name):
        lines = (f"{name}: {' '.join(g.__name__ for g in groups)}" for name, groups in by_file.items())
        sys.exit("\n".join([__doc__, *lines]))
    if SMALL:
        folder = os.path.join(folder, "small")
    os.makedirs(folder, exist_ok=True)
    os.chdir(folder)
    if chosen == ["inputs"]:
        inputs.make_all()
        return
    print("| work | dvb | peer | peer's cost | peer / dvb | |\n" + "| --- " * 6 + "|", flush=True)
    if chosen == ["table"]:
        for kept in (Path(group.__name__ + ".rows") for group in every):
            if kept.exists():
                print(kept.read_text(), end="")
        return
    wanted = [group for name in chosen for group in by_name[name]] or every
    failed = [group.__name__ for group in wanted if not measure(group)]
    if failed:
        sys.exit("these groups failed: " + " ".join(failed))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
