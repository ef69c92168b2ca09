"""The row for a boundary-value problem."""
import json
import math
from pathlib import Path

import inputs
from harness import DVB, peer, require, row, run


def potential() -> None:
    """Solves −Δs = 6 in the ball, with s = 0 on its boundary. The energy tends to 16π/5."""
    source = "potential.xdmf"
    if not Path(source).exists():
        inputs.solid(inputs.binary_ball(), "tetra").write(source, compression=None)
    cells = json.loads(run(DVB, "info", "--json", source).output)["cells"]["tetra"]
    ours = run(DVB, "solve", source, "--source", "6", "--fixed", "boundary", "--json", runs=3)
    report = json.loads(ours.output)
    require(math.isclose(report["energy"], 16 * math.pi / 5, rel_tol=0.01), "the energy of the ball")
    for method, name in ("hypre", "BoomerAMG"), ("gamg", "GAMG"):
        theirs, answer = peer("dolfinx", "dolfinx_potential.py", source, method)
        require(math.isclose(report["energy"], answer["energy"], rel_tol=1e-7), "the two energies")
        remark = f"both from the file; the peer's assembly and solution take {answer['solution']:.3g} s"
        row(f"Poisson's problem, {cells:,} tetrahedra", ours, f"DOLFINx with {name}", theirs, remark)


GROUPS = [potential]
