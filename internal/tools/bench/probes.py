"""The rows for questions to a result: many probes, one probe, and one cut."""
import json
from pathlib import Path

import numpy as np

import inputs
from harness import DVB, SMALL, peer, require, row, run


def scattered(source: str) -> str:
    """Returns a table of random points in the middle of a mesh's bounds, which are within a ball too."""
    name = Path(source).stem + "-points.csv"
    if not Path(name).exists():
        low, high = np.reshape(json.loads(run(DVB, "info", source, "--json").output)["bounds"], (2, 3))
        shares = 0.22 + 0.56 * np.random.default_rng(1).random((100_000 if SMALL else 1_000_000, 3))
        points = low + (high - low) * shares
        np.save(name + ".npy", points)
        np.savetxt(name, points, fmt="%.17g", delimiter=",")
    return name


def many_probes() -> None:
    """dvb reads the points and writes the values as text. VTK gets them as an array, and writes nothing."""
    for mesh in inputs.MESHES:
        source = inputs.displaced(mesh)
        points = scattered(source)
        ours = run(DVB, "probe", source, "u", "--at", points, "-o", "probes.csv", runs=3, writes="probes.csv")
        theirs, answer = peer("vtk", "vtk_probes.py", source, points + ".npy")
        values = np.loadtxt("probes.csv", delimiter=",", skiprows=1, max_rows=len(answer))[:, 3:]
        gap = np.abs(values - answer).max()
        require(bool(gap < 1e-2), "the probes of " + mesh)
        row(f"`probe`, a million scattered points, {mesh}", ours, "VTK", theirs, f"VTK differs by {gap:.0e}")


def questions() -> None:
    for mesh in inputs.MESHES:
        source = inputs.displaced(mesh)
        info = run(DVB, "info", source, runs=7)
        for work, command in {
            "one probe": ["probe", source, "u", "--at", "0.31,0.32,0.33"],
            "one cut": ["integrate", source, "flux(u)", "--select", "mid=cut: x - 0.313", "--group", "mid"],
        }.items():
            ours = run(DVB, *command, runs=7)
            remark = f"{ours.seconds / info.seconds:.2f}× its time"
            row(f"{work}, {mesh}", ours, "`dvb-convert info`", info, remark)


GROUPS = [many_probes, questions]
