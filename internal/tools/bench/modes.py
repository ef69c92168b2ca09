"""The rows for spectra in volumes."""
import json
import subprocess
import sys
from pathlib import Path

import numpy as np

from harness import DVB, ROOT, Cost, gmsh, require, row, run

# SciPy's factorisation of the large cavity may take far longer than the rest of the table.
PEER_SECONDS = 180
CAVITY = ["--degree", "1", "--family", "coexact", "--fixed", "boundary", "--count", "10", "--json"]


def cavity() -> None:
    Path("cavity.geo").write_text('SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, Pi, Pi, Pi};\n')
    for size in "0.15", "0.078":
        cavity_modes(gmsh(f"cavity-{size}.msh", "cavity.geo", "-3", "-clmax", size, "-bin"))


def cavity_modes(source: str) -> None:
    cells = json.loads(run(DVB, "info", "--json", source).output)["cells"]["tetra"]
    ours = run(DVB, "spectrum", source, *CAVITY)
    report = json.loads(ours.output)
    require(np.allclose(report["eigenvalues"], [2] * 3 + [3] * 2 + [5] * 5, 5e-3), "the cavity's modes")
    for operator in "stiffness1", "whitney1", "d1", "d2":
        run(DVB, "matrix", source, operator + ".mtx", "--operator", operator)
    work, remark = f"10 cavity modes, {cells:,} tetrahedra", f"{report['iterations']} iterations"
    command = [sys.executable, str(ROOT / "workflow/internal/mtx/testdata/cavity.py"), ".", "10", "3.6"]
    try:
        peer = subprocess.run(command, capture_output=True, text=True, check=True, timeout=PEER_SECONDS)
    except subprocess.TimeoutExpired:
        remark += "; the ratio is a lower bound"
        row(work, ours, "SciPy `eigsh`, stopped unfinished", Cost(PEER_SECONDS), remark)
        return
    answer = json.loads(peer.stdout)
    require(np.allclose(report["eigenvalues"], answer["eigenvalues"], 1e-7), "the cavity's eigenvalues")
    row(work, ours, "SciPy `eigsh`", Cost(answer["seconds"], answer["mebibytes"]), remark)


def magnetic_ball(source: str) -> None:
    """Times a complex bundle on a volume that is too large to factorise, beside a real one."""
    plain = run(DVB, "spectrum", source, "--json")
    ours = run(DVB, "spectrum", source, "--json", "--connection", "magnetic:b=[0,0,10]", runs=2)
    report = json.loads(ours.output)
    # At a free boundary the lowest level lies below Landau's, which is 10.
    require(5 < report["eigenvalues"][0] < 10 and max(report["residuals"]) < 2e-8, "the magnetic ball")
    work = "10 eigenpairs of the ball, `magnetic:b=[0,0,10]`"
    row(work, ours, "dvb with no connection", plain, f"{report['iterations']} iterations")
