"""The meshes, results and case files of the benchmarks. Each is made once, and kept in the working folder."""
from pathlib import Path
from typing import Any, Callable

import meshio
import numpy as np

from harness import ROOT, SMALL, gmsh

SO3 = str(ROOT / "fixtures" / "reference" / "so3.toml")
SPHERE = 'SetFactory("OpenCASCADE");\nSphere(1) = {0, 0, 0, 1};\n'
# The field T of the results has the values of this formula at the nodes.
EXACT = "sin(2*x)*exp(y)"


def ball(name: str = "ball.msh", size: str = "0.026", *flags: str) -> str:
    Path("ball.geo").write_text(SPHERE)
    if SMALL:
        size = str(2.15 * float(size))
    return gmsh(name, "ball.geo", "-clmax", size, *(flags or ["-3"]))


def binary_ball() -> str:
    return gmsh("ball-binary.msh", ball(), "-save", "-bin")


def large_ball() -> str:
    return ball("ball-10m.msh", "0.0119", "-3", "-bin", "-algo", "hxt")


def sphere() -> str:
    return ball("sphere.stl", "0.0054", "-2", "-bin")


def ellipsoid() -> str:
    # On a round sphere the tenth eigenvalue lies inside a cluster, where eigsh stalls.
    Path("ellipsoid.geo").write_text(SPHERE + "Dilate {{0, 0, 0}, {1.2, 1, 0.8}} { Volume{1}; }\n")
    return gmsh("ellipsoid.msh", "ellipsoid.geo", "-2", "-clmax", "0.012", "-bin")


def cube(n: int) -> Any:
    """Returns the unit cube as n³ hexahedra, which grow along each axis."""
    z, y, x = np.meshgrid(*3 * [np.linspace(0, 1, n + 1) ** 1.5], indexing="ij")
    points = np.stack([x, y, z], axis=-1).reshape(-1, 3)
    number = np.arange(len(points)).reshape(x.shape)
    corners = [number[k:n + k, j:n + j, i:n + i] for k in (0, 1) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
    return meshio.Mesh(points, {"hexahedron": np.stack(corners, axis=-1).reshape(-1, 8)})


def solid(source: str, kind: str) -> Any:
    m = meshio.read(source, "gmsh")
    return meshio.Mesh(m.points, {kind: m.cells_dict[kind]})


def coarse_ball(order: int) -> str:
    return ball(f"ball-coarse{order}.msh", "0.2", "-3", "-order", str(order))


# The meshes of the rows on results: each at its full size, and too coarse to count in the time of a study.
MESHES: dict[str, tuple[Callable[[], Any], Callable[[], Any]]] = {
    "hexahedra": (lambda: cube(46 if SMALL else 100), lambda: cube(5)),
    "tetra10": (
        lambda: solid(ball("ball-order2.msh", "0.052", "-3", "-order", "2", "-bin"), "tetra10"),
        lambda: solid(coarse_ball(2), "tetra10"),
    ),
    "ball": (lambda: solid(binary_ball(), "tetra"), lambda: solid(coarse_ball(1), "tetra")),
}


def with_field(m: Any) -> Any:
    x, y, _ = m.points.T
    m.point_data = {"T": np.sin(2 * x) * np.exp(y)}
    return m


def displaced(mesh: str) -> str:
    """Returns a compressed .vtu of one of MESHES, with the field u = (z sin y, xz, x² + y)."""
    name = mesh + ".vtu"
    if not Path(name).exists():
        m = MESHES[mesh][0]()
        x, y, z = m.points.T
        m.point_data = {"u": np.stack([z * np.sin(y), x * z, x * x + y], axis=1)}
        m.write("new-" + name)
        Path("new-" + name).rename(name)
    return name


def bent_beam() -> str:
    """Returns a few thousand tetra10 of a cantilever, with the STRESS of bending and shear."""
    if not Path("beam.vtu").exists():
        Path("beam.geo").write_text('SetFactory("OpenCASCADE");\nBox(1) = {0, -0.5, 0, 4, 1, 1};\n')
        m = solid(gmsh("beam.msh", "beam.geo", "-3", "-order", "2", "-clmax", "0.2"), "tetra10")
        x, y, _ = m.points.T
        zero = np.zeros_like(x)
        m.point_data = {"STRESS": np.stack([(4 - x) * y, zero, zero, (y * y - 0.25) / 2, zero, zero], axis=1)}
        m.write("beam.vtu")
    return "beam.vtu"


def heat() -> str:
    """Returns a compressed .vtu of the ball, with the field T."""
    if not Path("heat.vtu").exists():
        with_field(MESHES["ball"][0]()).write("heat.vtu")
    return "heat.vtu"


def levels(mesh: str = "ball") -> list[str]:
    """Returns the coarse and the fine level of one of MESHES, with the field T."""
    names = [mesh + "-coarse.xdmf", mesh + "-fine.xdmf"]
    for name, make in zip(names, reversed(MESHES[mesh])):
        if not Path(name).exists():
            with_field(make()).write(name, compression=None)
    return names


def series(steps: int) -> str:
    name = f"series{steps}.xdmf"
    if not Path(name).exists():
        m = with_field(MESHES["ball"][0]())
        with meshio.xdmf.TimeSeriesWriter(name) as writer:
            writer.write_points_cells(m.points, m.cells)
            for step in range(steps):
                writer.write_data(step, point_data={"T": m.point_data["T"] + step})
    return name


def case(name: str, text: str, until: str = "") -> str:
    """Writes a case file, which starts with so3.toml up to the given table if there is one."""
    reference = Path(SO3).read_text()
    Path(name).write_text(reference[:reference.index(until)] + text)
    return name


def whole_case() -> str:
    """so3.toml's connection, s and alpha, with the result d(alpha)."""
    return case("whole.toml", '[results]\ndalpha = "d(alpha)"\n', until="[forms.beta]")


def make_all() -> None:
    for make in large_ball, sphere, ellipsoid:
        make()
    for mesh in MESHES:
        displaced(mesh)
        levels(mesh)
    for steps in 1, 5:
        series(steps)
