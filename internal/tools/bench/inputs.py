"""The meshes, results and case files of the benchmarks. Each is made once, and kept in the working folder."""
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from harness import ROOT, gmsh

SO3 = str(ROOT / "fixtures" / "reference" / "so3.toml")
SPHERE = 'SetFactory("OpenCASCADE");\nSphere(1) = {0, 0, 0, 1};\n'
# The field T of the results has the values of this formula at the nodes.
EXACT = "sin(2*x)*exp(y)"


def ball(name: str = "ball.msh", size: str = "0.026", *flags: str) -> str:
    Path("ball.geo").write_text(SPHERE)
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


def with_field(source: str) -> Any:
    """Returns the tetrahedra of a mesh, with the field T."""
    m = meshio.read(source, "gmsh")
    x, y, _ = m.points.T
    return meshio.Mesh(m.points, {"tetra": m.cells_dict["tetra"]}, {"T": np.sin(2 * x) * np.exp(y)})


def result(name: str, source: str) -> str:
    if not Path(name).exists():
        with_field(source).write(name, **({"compression": None} if name.endswith(".xdmf") else {}))
    return name


def heat() -> str:
    return result("heat.vtu", binary_ball())


def levels() -> list[str]:
    """A study needs two levels. The coarse one is too small to count in the time."""
    return [result("coarse.xdmf", ball("ball-coarse.msh", "0.2")), result("fine.xdmf", binary_ball())]


def series(steps: int) -> str:
    name = f"series{steps}.xdmf"
    if not Path(name).exists():
        m = with_field(binary_ball())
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
    for make in large_ball, sphere, ellipsoid, heat, levels:
        make()
    for steps in 1, 5:
        series(steps)
