"""Rows for judging a mesh: beside merely reading it, and beside vtkMeshQuality."""
import json

import inputs
from harness import DVB, peer, require, row, run


def quality() -> None:
    sources = {"tetrahedra": inputs.binary_ball(), "hexahedra": inputs.displaced("hexahedra")}
    for cells, source in sources.items():
        ours = run(DVB, "quality", source, "--json", runs=5)
        reading = run(DVB, "info", source, "--json", runs=5)
        remark = f"{ours.seconds / reading.seconds:.2g} times as long; the aim is 3 at most"
        row(f"quality of {cells}", ours, "`dvb-convert info`", reading, remark)
    for cells, mesh in {"tetrahedra": "ball", "hexahedra": "hexahedra"}.items():
        ours = run(DVB, "quality", inputs.displaced(mesh), "--json", runs=5)
        theirs, least = peer("vtk", "quality_peer.py", inputs.displaced(mesh))
        found = json.loads(ours.output)["measures"]["scaled_jacobian"]["min"]
        require(abs(found - least) < 1e-9, "the least scaled Jacobian")
        remark = "VTK takes three measures, and finds no neighbours"
        row(f"quality of {cells}, from `.vtu`", ours, "vtkMeshQuality", theirs, remark)


GROUPS = [quality]
