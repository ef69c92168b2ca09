"""The rows for work on a solver's results: totals, derived fields, errors, series, and a form with a jump."""
import json
import math
import sys
from pathlib import Path

import h5py
import meshio
import numpy as np

import inputs
from harness import DVB, Cost, convert, require, row, run

PEERS = [sys.executable, str(Path(__file__).with_name("result_peers.py"))]


def integrate() -> None:
    ours = run(DVB, "integrate", inputs.heat(), "grad(T)", "--json", runs=7)
    theirs = run(*PEERS, "integrate", inputs.heat(), runs=2)
    total = json.loads(ours.output)["rows"][0]["value"]
    require(np.allclose(total, json.loads(theirs.output), rtol=0, atol=1e-9), "the integral of the gradient")
    row("`integrate 'grad(T)'`", ours, "VTK, derivatives and integration", theirs)


def field() -> None:
    ours = convert(inputs.heat(), "dvb.vtu", "--field", "g=grad(T)")
    for name in "vtkGradientFilter", "vtkCellDerivatives":
        theirs = run(*PEERS, name, inputs.heat(), "vtk.vtu", writes="vtk.vtu")
        row("`--field 'g=grad(T)'`, to .vtu", ours, f"VTK, `{name}`", theirs)
    mine, other = meshio.read("dvb.vtu").cell_data["g"], meshio.read("vtk.vtu").cell_data["ScalarGradient"]
    require(np.allclose(mine, other, rtol=0, atol=1e-9), "the gradient")


def study() -> None:
    coarse, fine = inputs.levels()
    ours = run(DVB, "study", coarse, fine, "--exact", "T=" + inputs.EXACT, "--json", runs=3)
    run(*PEERS, "errors", coarse)  # DOLFINx compiles its forms on their first use, which is not timed.
    theirs = run(*PEERS, "errors", fine)
    errors = json.loads(ours.output)["fields"]["T"]
    require(np.allclose([errors["l2"][-1], errors["h1"][-1]], json.loads(theirs.output), 1e-3, 0), "errors")
    row("`study --exact`, in L2 and H1", ours, "DOLFINx", theirs)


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
    remark = f"{further.seconds / first.seconds:.2f} of the first"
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
