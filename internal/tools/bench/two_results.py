"""The rows for work on two results: carrying cell fields to another mesh, and comparing."""
from pathlib import Path
from typing import Any

import meshio
import numpy as np

import inputs
from harness import DVB, Cost, convert, peer, require, row, run


def ball(size: float) -> tuple[str, int]:
    """Returns the stem of a .vtu and an .npz of a ball with the cell field f, and its number of cells."""
    stem = f"cells{size}"
    m = inputs.solid(inputs.ball(stem + ".msh", str(size), "-3", "-bin"), "tetra")
    cells = m.cells[0].data
    values = np.sin(5 * m.points[cells].mean(axis=1)[:, 0]) + np.random.default_rng(1).random(len(cells))
    m.cell_data = {"f": [values]}
    m.write(stem + ".vtu")
    np.savez(stem + ".npz", points=m.points, cells=cells, values=values)
    return stem, len(cells)


def remap() -> None:
    """dvb's time has the reading and writing too, and MEDCoupling's has not."""
    def carry(size: float) -> tuple[Cost, str, str, int]:
        (source, _), (target, count) = ball(size), ball(round(1.01 * size, 6))
        cost = convert(target + ".vtu", "dvb.vtu", "--from", source + ".vtu", runs=3)
        return cost, source, target, count

    large, _, _, more = carry(0.033)
    ours, source, target, count = carry(0.052)
    arguments = source + ".npz", target + ".npz", "remapped.npy"
    theirs, answer = peer("medcoupling", "medcoupling_remap.py", *arguments)
    gap = np.nanmax(np.abs(meshio.read("dvb.vtu").cell_data["f"][0] - np.load(answer)))
    require(bool(gap < 1e-6), "the remapped field")
    growth = f"{more / count:.1f}× the cells take {large.seconds / ours.seconds:.1f}× as long"
    work = f"`--from`, a cell field between two balls of {count:,} tetrahedra"
    row(work, ours, "MEDCoupling", theirs, f"they differ by {gap:.0e}; {growth}")


def variants(m: Any, stem: str) -> list[str]:
    """Returns a result, the same with noise of 1e-9, and that with its points and cells shuffled."""
    names = [f"{stem}-{kind}.vtu" for kind in ("gold", "noisy", "shuffled")]
    if not Path(names[-1]).exists():
        rng, cells = np.random.default_rng(1), m.cells[0].data
        inputs.with_field(m).write(names[0])
        m.point_data["T"] += 1e-9 * rng.random(len(m.points))
        m.write(names[1])
        order = rng.permutation(len(m.points))
        shuffled = {"tetra": np.argsort(order)[rng.permutation(cells)]}
        meshio.Mesh(m.points[order], shuffled, point_data={"T": m.point_data["T"][order]}).write(names[2])
    return names


def diff() -> None:
    gold, *others = variants(inputs.solid(inputs.binary_ball(), "tetra"), "diff")
    m = inputs.solid(inputs.ball("cells0.052.msh", "0.052", "-3", "-bin"), "tetra")
    small_gold, *small_others = variants(m, "diff-small")
    for kind, other, small in zip(("numbered alike", "shuffled"), others, small_others):
        reading = Cost(sum(run(DVB, "info", name, runs=5).seconds for name in (other, gold)))
        ours, less = run(DVB, "diff", other, gold, runs=5), run(DVB, "diff", small, small_gold, runs=5)
        remark = f"an eighth of the cells take {less.seconds / ours.seconds:.2f}× as long"
        row(f"`diff` of two results on the ball, {kind}", ours, "dvb's `info` of both", reading, remark)


GROUPS = [remap, diff]
