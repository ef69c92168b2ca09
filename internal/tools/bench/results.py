"""The rows for work on a solver's results: totals, derived fields, errors, series, and a form with a jump."""
import json
import math
import os
from pathlib import Path
from typing import Any

import h5py
import numpy as np

import inputs
from harness import DVB, ROOT, Cost, convert, peer, require, row, run

STRAIN = [
    "--field", "strain=(grad(u) + transpose(grad(u)))/2",
    "--field", "mises_strain=sqrt(2/3)*norm(strain - trace(strain)/3*I)",
]


def total(source: str, formula: str, runs: int = 7) -> tuple[Cost, Any]:
    cost = run(DVB, "integrate", source, formula, "--json", runs=runs)
    return cost, json.loads(cost.output)["rows"][0]["value"]


def distance(ours: Any, theirs: Any, what: str) -> str:
    """VTK takes one gradient in each cell, and cuts cells into flat simplices, so it is only near."""
    gap = np.linalg.norm(np.subtract(ours, theirs)) / np.linalg.norm(ours)
    require(bool(gap < 1e-2), what)
    return f"VTK differs by {gap:.0e}"


def integrate() -> None:
    """The flux of u is 0, so the check adds the position to it."""
    for mesh in inputs.MESHES:
        source, gradient = inputs.displaced(mesh), Cost(0)
        for work in "grad", "norm", "flux":
            ours, value = total(source, work + "(u)")
            theirs, answer = peer("vtk", "vtk_results.py", work, source)
            if work == "flux":
                _, value = total(source, "flux(u + [x, y, z])", runs=1)
            remark = distance(value, answer, f"{work} on {mesh}")
            if work == "grad":
                gradient = ours
            else:
                remark += f"; {ours.seconds / gradient.seconds:.1f}× `grad(u)`"
            row(f"`integrate '{work}(u)'`, {mesh}", ours, "VTK", theirs, remark)


def field() -> None:
    for mesh in inputs.MESHES:
        source = inputs.displaced(mesh)
        plain = convert(source, "dvb.vtu")
        theirs, _ = peer("vtk", "vtk_results.py", "copy", source, "vtk.vtu")
        row(f".vtu to .vtu, {mesh}", plain, "VTK", theirs, sizes())
        ours = convert(source, "dvb.vtu", *STRAIN, runs=5)
        theirs, _ = peer("vtk", "vtk_results.py", "strain", source, "vtk.vtu")
        means = (total(written, "mises_strain", runs=1)[1] for written in ("dvb.vtu", "vtk.vtu"))
        distance(next(means), next(means), "the strain on " + mesh)
        remark = f"{sizes()}; {ours.seconds / plain.seconds:.1f}× the plain conversion"
        row(f"`--field`, a strain and its von Mises norm, {mesh}", ours, "VTK", theirs, remark)


def effort() -> None:
    """Small meshes on which the integrand is rough."""
    faults, beam = ROOT / "fixtures" / "faults", inputs.bent_beam()
    for work, source, *arguments in (
        ("a kink, ten steps of 100 hexahedra", str(faults / "ten-steps.e"), "abs(f0-2.3)"),
        ("the size of a folded hexahedron", str(faults / "dented-hex.vtu"), "1"),
        ("a norm that vanishes along a line, in a beam", beam, "norm([STRESS[0], STRESS[3]])"),
        ("two principal stresses in a beam", beam, "P1", "P3", "--case", str(faults / "principal.toml")),
    ):
        ours = run(DVB, "integrate", source, *arguments, "--json", runs=5)
        worst = max(r.get("accuracy", 0) / abs(r["value"]) for r in json.loads(ours.output)["rows"])
        require(worst < 1e-6, "six digits of " + work)
        remark = f"good to {worst:.0e}" if worst else "it meets the tolerance"
        row(f"`integrate`, {work}", ours, "dvb's `info`", run(DVB, "info", source, runs=5), remark)


def sizes() -> str:
    return f"file {os.path.getsize('dvb.vtu') / os.path.getsize('vtk.vtu'):.2f}× VTK's"


def study() -> None:
    for mesh in inputs.MESHES:
        coarse, fine = inputs.levels(mesh)
        ours = run(DVB, "study", coarse, fine, "--exact", "T=" + inputs.EXACT, "--json", runs=3)
        peer("dolfinx", "dolfinx_errors.py", coarse, runs=1)  # DOLFINx compiles its forms on their first use.
        theirs, answer = peer("dolfinx", "dolfinx_errors.py", fine, runs=1)
        errors = json.loads(ours.output)["fields"]["T"]
        require(np.allclose([errors["l2"][-1], errors["h1"][-1]], answer, 1e-3, 0), "the errors on " + mesh)
        row(f"`study --exact`, in L2 and H1, {mesh}", ours, "DOLFINx", theirs)


def series() -> None:
    text = '[forms.s]\nvalue = ["T", "x*T", "z"]\n[results]\nds = "d(s)"\n'
    flags = "--case", inputs.case("series.toml", text, until="[forms.s]")
    costs = []
    for steps in 1, 5:
        costs.append(convert(inputs.series(steps), "steps.xdmf", *flags, runs=1))
        for written in Path().glob("steps.*"):
            written.unlink()
    first, five = costs
    further = Cost((five.seconds - first.seconds) / 4, five.mebibytes)
    share, growth = further.seconds / first.seconds, five.mebibytes / first.mebibytes
    remark = f"{share:.2f} of its time, {growth:.2f}× its memory"
    row("each further step of a series, with `d(s)`", further, "dvb's first step", first, remark)


def jump() -> None:
    costs = []
    for formula in "x^2 + y^2 + z^2", "x^2 + y^2 + z^2 < 0.25 ? 1 : 0":
        case = inputs.case("volume.toml", f'[forms.w]\ndxdydz = "{formula}"\n')
        costs.append(convert(inputs.binary_ball(), "dvb.h5", "--case", case, runs=3))
    with h5py.File("dvb.h5") as f:
        error = abs(math.fsum(f["cochains/w"][:] * f["orientation"][:]) / (math.pi / 6) - 1)
    require(error < 1e-9, "the volume inside the jump")
    smooth, jumping = costs
    row("a volume form with a jump", jumping, "dvb, smooth form", smooth, f"the total is off by {error:.0e}")


GROUPS = [integrate, field, effort, study, series, jump]
