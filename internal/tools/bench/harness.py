"""Runs programs for their time and memory, makes the meshes, and prints rows of the table."""
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, TypeVar

ROOT = Path(__file__).resolve().parents[3]
DVB = os.environ.get("BENCH_DVB", str(ROOT / "bin" / "dvb-convert"))
PEERS = Path(os.environ.get("DVB_PEERS", Path.home() / ".cache/dvb/peers"))
# Inputs have about a tenth of their cells, and each program runs once.
SMALL = bool(os.environ.get("BENCH_SMALL"))
T = TypeVar("T")
# A program that takes longer than this runs only once.
PATIENCE = 10
# The rows that have been printed.
ROWS: list[str] = []


@dataclass
class Cost:
    seconds: float
    mebibytes: float = 0
    output: str = ""

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s" + (f", {self.mebibytes:.0f} MiB" if self.mebibytes else "")


def run(*command: str, runs: int = 1, writes: str = "") -> Cost:
    """Returns the fastest of several runs. Each starts without the file that it writes."""
    costs = []
    for _ in range(runs):
        if writes:
            Path(writes).unlink(missing_ok=True)
        start = time.perf_counter()
        # A child of this process would inherit its peak memory; a child of time does not.
        done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
        costs.append(Cost(seconds, int(done.stderr.split()[-1]) / 1024, done.stdout))
        if seconds > PATIENCE or SMALL:
            break
    return min(costs, key=lambda cost: cost.seconds)


def convert(source: str, target: str, *flags: str, runs: int = 7) -> Cost:
    return run(DVB, source, target, *flags, runs=runs, writes=target)


def python(code: str, runs: int = 1, writes: str = "") -> Cost:
    return run(sys.executable, "-c", code, runs=runs, writes=writes)


def peer(name: str, script: str, *arguments: str, runs: int = 3) -> tuple[Cost, Any]:
    """Runs a script beside this one in a current peer's Python: vtk, dolfinx or medcoupling.

    The script times itself, so that its start-up does not count, and prints {"seconds": ..., "answer": ...}.
    """
    programs = PEERS / name / "bin"
    command = [str(programs / "python"), str(Path(__file__).with_name(script)), *arguments]
    costs = []
    for _ in range(runs):
        whole = run("env", f"PATH={programs}:{os.environ['PATH']}", *command)
        report = json.loads(whole.output.splitlines()[-1])
        costs.append(Cost(report["seconds"], whole.mebibytes))
        if whole.seconds > PATIENCE or SMALL:
            break
    return min(costs, key=lambda cost: cost.seconds), report["answer"]


def kernels(*arguments: str) -> Any:
    return json.loads(run(str(ROOT / "bin" / "kernels"), *arguments).output)


def timed(work: Callable[[], T], runs: int = 1) -> tuple[Cost, T]:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return Cost(min(times)), result


def gmsh(target: str, *arguments: str) -> str:
    """Makes a mesh, unless an earlier run left it."""
    if not Path(target).exists():
        run("gmsh", *arguments, "-v", "1", "-o", "new-" + target)
        Path("new-" + target).rename(target)
    return target


def require(agrees: bool, what: str) -> None:
    if not agrees:
        sys.exit("the answers differ: " + what)


def row(work: str, ours: Cost, peer: str, theirs: Cost, remark: str = "") -> None:
    ratio = theirs.seconds / ours.seconds
    ROWS.append(f"| {work} | {ours} | {peer} | {theirs} | {ratio:.3g}× | {remark} |")
    print(ROWS[-1], flush=True)
