"""Reading and writing the text formats of Nastran, Medit, SU2 and DOLFIN, beside meshio."""
import json
from pathlib import Path

import meshio

from harness import DVB, convert, python, require, row, run


def tetrahedra(path: str) -> int:
    return int(json.loads(run(DVB, "info", "--json", path).output)["cells"]["tetra"])


def reading(name: str, path: str) -> None:
    ours = run(DVB, "info", "--json", path, runs=7)
    theirs = python(f"import meshio; print(len(meshio.read({path!r}).cells_dict['tetra']))")
    require(json.loads(ours.output)["cells"]["tetra"] == int(theirs.output), name)
    row(f"ball, reading {name}", ours, "meshio", theirs)


def exchange_rows(ball: str) -> None:
    """Both write from a .meshb of the tetrahedra alone, which costs each of them least to read."""
    source = "tetrahedra.meshb"
    if not Path(source).exists():
        whole = meshio.read(ball, "gmsh")
        # meshio's Nastran writer fails on a negative coordinate with many digits.
        meshio.Mesh(whole.points + 2, {"tetra": whole.cells_dict["tetra"]}).write(source)
    for name, extension in ("Nastran", "bdf"), ("Medit", "mesh"), ("SU2", "su2"):
        mine, other = "dvb." + extension, "meshio." + extension
        ours = convert(source, mine)
        theirs = python(f"import meshio; meshio.read({source!r}).write({other!r})", writes=other)
        require(tetrahedra(mine) == tetrahedra(other), name)
        row(f"ball, writing {name}", ours, "meshio", theirs)
        reading(name, mine)
    if not Path("meshio.xml").exists():
        meshio.read(source).write("meshio.xml")
    reading("DOLFIN XML", "meshio.xml")
