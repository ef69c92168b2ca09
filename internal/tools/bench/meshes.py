"""The rows for work on bare meshes: conversions, and the calculus of bundles."""
import importlib
import json
import os
import sys
from functools import cache, partial
from pathlib import Path
from typing import Callable

import h5py
import meshio
import numpy as np

import inputs
import modes
import peers
from exchange import exchange_rows
from harness import DVB, ROOT, Cost, convert, kernels, python, require, row, run, timed
from inputs import SO3, ball, binary_ball, whole_case
from solver_files import solver_file_rows


def with_meshio(source: str) -> Cost:
    return python(f"import meshio; meshio.read({source!r}).write('meshio.vtu')", runs=2, writes="meshio.vtu")


def same_cells(kind: str) -> str:
    """Compares the corners of the cells in the two outputs, and returns the ratio of their sizes."""
    ours, theirs = meshio.read("dvb.vtu"), meshio.read("meshio.vtu")
    require(np.array_equal(ours.points[ours.cells_dict[kind]], theirs.points[theirs.cells_dict[kind]]), kind)
    return f"file {os.path.getsize('dvb.vtu') / os.path.getsize('meshio.vtu'):.2f}× meshio's"


def conversion() -> None:
    for encoding, source in ("ASCII", ball()), ("binary", binary_ball()):
        ours, theirs = convert(source, "dvb.vtu"), with_meshio(source)
        row(f"ball, {encoding} msh to .vtu", ours, "meshio", theirs, same_cells("tetra"))
        theirs = run("gmsh", source, "-save", "-bin", "-v", "1", "-o", "gmsh.vtk", runs=3, writes="gmsh.vtk")
        row(f"ball, {encoding} msh to .vtu", ours, "Gmsh, to binary .vtk", theirs)


def from_python() -> None:
    """Both give NumPy arrays in this process. dvb's time has its program's, and the file between."""
    os.environ["DVB_CONVERT"] = DVB
    sys.path.insert(0, str(ROOT / "workflow" / "python"))
    dvb = importlib.import_module("dvb")
    ours, mesh = timed(partial(dvb.read, ball()), runs=7)
    theirs, other = timed(partial(meshio.read, ball()), runs=2)
    corners = other.points[other.cells_dict["tetra"]]
    require(np.array_equal(mesh.points[mesh.cells["tetra"]], corners), "the cells in Python")
    row("ball, ASCII msh to arrays, with `dvb.read`", ours, "`meshio.read`", theirs)


def surface() -> None:
    source = inputs.sphere()
    ours, theirs = convert(source, "dvb.vtu"), with_meshio(source)
    row("1M-facet STL to .vtu", ours, "meshio", theirs, same_cells("triangle"))
    ours = convert(source, "dvb.vtu", "--connection", "levi-civita")
    grid = meshio.read("dvb.vtu")
    a, b, c = grid.points[grid.cells_dict["triangle"]].astype(float).transpose(1, 0, 2)
    total = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2 @ grid.cell_data["gauss_curvature"][0]
    require(abs(total - 4 * np.pi) < 1e-9, "total curvature")
    row("the same, with `levi-civita`", ours, "meshio, plain", theirs)


def whole() -> None:
    theirs = with_meshio(ball())
    for name, target in ("the archive", "dvb.h5"), (".vtu", "dvb.vtu"):
        ours = convert(ball(), target, "--case", whole_case(), runs=3)
        row(f"the whole job, to {name}", ours, "meshio, plain", theirs)


@cache
def archive() -> str:
    convert(binary_ball(), "so3.h5", "--case", SO3, runs=1)
    return "so3.h5"


def archived() -> h5py.File:
    return h5py.File(archive())


def complexes() -> None:
    ours = Cost(kernels("complex", binary_ball())["complex"])
    cells = meshio.read(ball(), "gmsh").cells_dict["tetra"]
    with archived() as f:
        for name, unique in ("rows", peers.unique_rows), ("packed keys", peers.unique_packed):
            theirs, levels = timed(partial(peers.faces, cells.astype(np.int64), unique))
            require(all(np.array_equal(levels[k][0], f[f"simplices/{k}"]) for k in (1, 2)), "faces")
            row("the ball's complex", ours, f"`numpy.unique` of {name}", theirs)


def constructions() -> None:
    ours = Cost(kernels("constructions", binary_ball(), SO3)["constructions"])
    with archived() as f:
        mesh = f["points"][:], f["simplices/1"][:], f["simplices/2"][:]
        theirs, values = timed(lambda: peers.constructions(*mesh))
        gap = 0.0
        for name, value in values.items():
            mine = f[name if name == "transport" else "cochains/" + name][:]
            gap = max(gap, abs(value - mine).max() / abs(mine).max())
    require(gap < 1e-9, f"the constructions, by {gap:.1e}")
    row("Constructions 1 and 2, so3.toml", ours, "NumPy", theirs, f"they agree to {gap:.0e}")


def derivatives() -> None:
    ours = kernels("d", binary_ball(), SO3)
    with archived() as f:
        transport, edges = f["transport"][:], f["simplices/1"][:]
        levels = peers.faces(f["simplices/3"][:].astype(np.int64), peers.unique_packed)
        tables = [edges[:, ::-1], levels[1][1], levels[2][1]]
        first_edge = np.arange(len(edges))
        for k, name in enumerate(["s", "alpha", "beta"]):
            values, want = f["cochains/" + name][:], f["cochains/d" + name][:]
            first_edge = first_edge[tables[k][:, -1]] if k > 0 else first_edge
            matrix = peers.derivative(tables[k], first_edge, transport, len(values))
            theirs, got = timed(partial(matrix.dot, values.ravel()), runs=10)
            require(abs(got - want.ravel()).max() < 1e-13, "d")
            # Each array that d needs counts once, however often it is fetched.
            moved = values.nbytes + want.nbytes + 72 * len(np.unique(first_edge)) + 4 * tables[k].size
            share = moved / ours[f"d{k}"] / ours["bytes_per_second"]
            remark = f"{share:.0%} of {ours['bytes_per_second'] / 1e9:.0f} GB/s"
            row(f"d of a rank-3 {k}-cochain", Cost(ours[f"d{k}"]), "SciPy CSR", theirs, remark)


def cohomology() -> None:
    ours = run(DVB, "cohomology", binary_ball(), "--json", runs=3)
    theirs = run(sys.executable, str(ROOT / "operators/cohomology/testdata/betti.py"), binary_ball())
    require(json.loads(ours.output)["dimensions"] == json.loads(theirs.output), "Betti numbers")
    row("the ball's cohomology", ours, "Gmsh", theirs)
    times = kernels("cohomology", binary_ball())
    require(times["dimensions"] == [3, 0, 0, 0], "twisted cohomology")
    row("the same, of rank 3", Cost(times["cohomology"]), "dvb's own complex", Cost(times["complex"]))


def spectrum() -> None:
    for connection in "trivial", "levi-civita", "monopole:charge=1":
        eigenpairs(inputs.ellipsoid(), connection)


def eigenpairs(source: str, connection: str) -> None:
    bundle = ["--connection", connection]
    ours = run(DVB, "spectrum", source, "--count", "10", "--json", *bundle, runs=2)
    for operator in "laplacian", "mass":
        run(DVB, "matrix", source, operator + ".mtx", "--operator", operator, *bundle)
    script = str(ROOT / "workflow/internal/mtx/testdata/eigsh.py")
    peer = run(sys.executable, script, "laplacian.mtx", "mass.mtx", "10")
    answer = json.loads(peer.output)
    values = json.loads(ours.output)["eigenvalues"]
    require(np.allclose(values, answer["eigenvalues"], 1e-7), "eigenvalues")
    theirs = Cost(answer["seconds"], peer.mebibytes)
    row(f"10 eigenpairs, `{connection}`", ours, "SciPy `eigsh`", theirs)


def magnetic() -> None:
    modes.magnetic_ball(binary_ball())


def exchange() -> None:
    exchange_rows(binary_ball())
    solver_file_rows("tetrahedra.meshb")  # The rows above have made it.


def scaling() -> None:
    small, large = binary_ball(), inputs.large_ball()
    few, many = (json.loads(run(DVB, "info", "--json", m).output)["cells"]["tetra"] for m in (small, large))
    jobs: dict[str, Callable[[str], Cost]] = {
        "conversion": lambda mesh: convert(mesh, "dvb.vtu", runs=3),
        "whole job": lambda mesh: convert(mesh, "dvb.h5", "--case", whole_case(), runs=3),
        "cohomology": lambda mesh: run(DVB, "cohomology", mesh, runs=3),
    }
    for work, job in jobs.items():
        one, ten = job(small), job(large)
        slower, larger = ten.seconds / one.seconds * few / many, ten.mebibytes / one.mebibytes * few / many
        remark = f"per cell, {slower:.2f}× the time and {larger:.2f}× the memory"
        row(f"{work}, {many / 1e6:.1f}M tetrahedra", ten, f"dvb at {few / 1e6:.2f}M", one, remark)
        for written in Path().glob("dvb.*"):
            written.unlink()


GROUPS = [
    conversion, from_python, surface, exchange,
    complexes, constructions, derivatives, whole, cohomology, spectrum, magnetic, modes.cavity, scaling,
]
