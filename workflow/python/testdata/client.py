"""Uses the installed package as its users would, against meshio, PyVista and closed forms."""

import sys
import warnings

import meshio
import numpy as np
import pyvista

import dvb


def total(source, expression, **flags):
    return dvb.integrate(source, expression, **flags)["rows"][0]["value"]


def fails(kind, words, call, *arguments, **flags):
    try:
        call(*arguments, **flags)
    except kind as error:
        assert words in str(error), error
    else:
        raise AssertionError(f"no error with {words!r}")


warnings.simplefilter("ignore", dvb.Note)

# Gmsh's quadratic solids have the nodes that meshio gives them, and the volumes that VTK does.
for path in sys.argv[1:]:
    ours, theirs = dvb.read(path), meshio.read(path)
    assert np.array_equal(ours.points, theirs.points)
    for name, table in theirs.cells_dict.items():
        assert np.array_equal(ours.cells[name], table), name
    assert abs(ours.to_pyvista().integrate_data()["Volume"][0] - 1) < 1e-12
    for source in (ours, theirs, ours.to_meshio(), ours.to_pyvista()):
        assert abs(total(source, "x*y", group="solid") - 0.25) < 1e-13
        assert abs(total(source, "flux([0, 0, z])", group="lid") - 1) < 1e-13
    ours.point_data["u"] = ours.points**2
    dvb.write("copy.vtu", ours, ascii=True)  # From Python 3.14, meshio reads no appended data.
    assert np.array_equal(meshio.read("copy.vtu").point_data["u"], ours.points**2)
    assert dvb.diff("copy.vtu", ours)["equal"]
    rows = dvb.probe(ours, "u[0]", at=np.array([[0.3, 0.2, 0.1], [9, 9, 9]]))["rows"]
    assert abs(rows[0]["value"] - 0.09) < 1e-13 and rows[1]["value"] is None
    assert len(dvb.probe(ours, "u", line=((0, 0, 0), (1, 1, 1), 5))["rows"]) == 5

# A mesh from arrays, with names that a shell or a parser of flags would trip on.
square = dvb.Mesh(np.array([[0, 0], [1, 0], [1, 1], [0, 1]]), {"triangle": [[0, 1, 2], [0, 2, 3]]})
square.cell_data["k"] = np.array([2, 4])
square.groups["; echo $HOME"] = np.array([False, True])
assert np.isclose(total(square, "-k", group="; echo $HOME"), -2, rtol=1e-14, atol=0)
assert np.isclose(total(square, "q", field={"q": "a*k"}, set={"a": 2}), 6, rtol=1e-14, atol=0)
assert np.isclose(total(pyvista.ImageData(dimensions=(3, 3, 3)), "1"), 8, rtol=1e-14, atol=0)
dvb.write("-square.msh", square)
other = dvb.read("-square.msh")
other.cell_data["k"] = other.cell_data["k"] + 1
assert not dvb.diff(square, other)["equal"]
assert dvb.picture(square, color="k")._repr_png_().startswith(b"\x89PNG")

faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]
corner = dvb.read(dvb.Mesh(np.vstack([np.zeros(3), np.eye(3)]), {"polyhedron": [faces]}))
assert abs(total(corner.to_meshio(), "6") - 1) < 1e-15

fails(dvb.Error, "nothing.msh", dvb.read, "nothing.msh")
fails(dvb.UsageError, "--no-such-flag", dvb.info, square, no_such_flag=1)
fails(dvb.Error, "names the point 7", dvb.info, dvb.Mesh(square.points, {"line": [[0, 7]]}))
with warnings.catch_warnings(record=True) as notes:
    warnings.simplefilter("always")
    dvb.probe(square, "k", at=(5, 5, 0))
assert notes[0].category is dvb.Note and notes[0].filename == __file__, notes[0]
