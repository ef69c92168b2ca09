"""The rows for growth along other axes than the number of cells, each at one and at ten times the size."""
import json
from pathlib import Path
from typing import Callable

import meshio
import numpy as np

import inputs
from harness import DVB, SMALL, Cost, convert, require, row, run


def tenfold(work: str, size: int, job: Callable[[int], Cost]) -> None:
    """work has a place for the size."""
    size //= 10 if SMALL else 1
    one, ten = job(size // 10), job(size)
    remark = f"{ten.seconds / one.seconds:.1f}× the time and {ten.mebibytes / one.mebibytes:.1f}× the memory"
    row(work.format(f"{size:,}"), ten, f"dvb on {size // 10:,}", one, remark)


def collection(steps: int, side: int = 1) -> str:
    """Returns a .pvd of side³ hexahedra, with T = x² + step."""
    name = f"cube{side}-steps{steps}"
    if not Path(name + ".pvd").exists():
        Path(name).mkdir(exist_ok=True)
        m, entries = inputs.cube(side), []
        for step in range(steps):
            m.point_data = {"T": m.points[:, 0] ** 2 + step}
            m.write(f"{name}/{step}.vtu")
            entries.append(f'<DataSet timestep="{step}" file="{name}/{step}.vtu"/>\n')
        text = f'<VTKFile type="Collection"><Collection>\n{"".join(entries)}</Collection></VTKFile>\n'
        Path(name + ".pvd").write_text(text)
    return name + ".pvd"


def over_steps(source: str, steps: int, formula: str = "T") -> Cost:
    cost = run(DVB, "integrate", source, formula, "--json", runs=3)
    rows = json.loads(cost.output)["rows"]
    require(len(rows) == steps and abs(rows[-1]["max"] - steps) < 1e-9 * steps, "the last step of " + source)
    return cost


def steps() -> None:
    tenfold("`integrate`, a .pvd of {} steps of one cell", 10_000, lambda n: over_steps(collection(n), n))
    for kind, suffix in ("MED", "med"), ("XDMF", "xdmf"):
        tenfold(f"writing {{}} steps of one cell as {kind}", 4000,
                lambda n: convert(collection(n), f"steps{n}.{suffix}", runs=1))
        tenfold(f"`integrate`, {{}} steps of one cell in {kind}", 4000,
                lambda n: over_steps(f"steps{n}.{suffix}", n))
    for written in Path().glob("steps[0-9]*"):
        written.unlink()
    tenfold("`integrate 'sqrt(T^2)'` with its extremes, {} steps of 125 hexahedra", 1000,
            lambda n: over_steps(collection(n, 5), n, "sqrt(T^2)"))


def node_sets(count: int) -> str:
    """Returns an .inp of 80,000 points, with sets of ten points each."""
    name = f"sets{count}.inp"
    if not Path(name).exists():
        m, rng = inputs.cube(42), np.random.default_rng(1)
        m.point_sets = {f"S{i}": np.sort(rng.choice(len(m.points), 10, replace=False)) for i in range(count)}
        meshio.abaqus.write(name, m)
    return name


def sets() -> None:
    def reading(count: int, target: str) -> Cost:
        convert(node_sets(count), target, runs=1)
        cost = run(DVB, "info", "--json", target, runs=3)
        names = [group["name"] for group in json.loads(cost.output)["groups"]]
        require(sum(name.startswith("S") for name in names) == count, "the sets of " + target)
        return cost

    for target in "sets.vtu", "sets.xdmf":
        tenfold(f"reading dvb's {Path(target).suffix} with {{}} node sets", 3000,
                lambda n: reading(n, target))


GROUPS = [steps, sets]
