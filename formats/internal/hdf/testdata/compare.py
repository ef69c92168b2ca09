"""Hold our meshes against other readers. Each three arguments are a file, a step and an archive of ours."""
import collections
import os
import sys
import xml.etree.ElementTree as ET

import h5py
import meshio
import numpy as np
from numpy.testing import assert_array_equal as same
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXdmf3 import vtkXdmf3Reader

compared = collections.Counter()


def fields(ours, kind):
    return {f.attrs["name"]: f["values"][()] for f in ours.get(kind + "_fields", {}).values()}


def same_fields(ours, kind, theirs):
    ours = fields(ours, kind)
    assert set(ours) == set(theirs), (set(ours), set(theirs))
    for name, values in theirs.items():
        same(ours[name], np.reshape(values, (len(values), -1)))
        compared["fields"] += 1


def same_points(ours, points):
    same(ours["points"], np.pad(points, [(0, 0), (0, 3 - points.shape[1])]))


def cells(ours):
    return np.split(ours["nodes"][()], ours["offsets"][1:-1])


def by_meshio(path, step, ours):
    if "Temporal" in open(path).read():
        with meshio.xdmf.TimeSeriesReader(path) as reader:
            points, blocks = reader.read_points_cells()
            _, on_points, on_cells = reader.read_data(step)
    else:
        m = meshio.read(path)
        points, blocks, on_points, on_cells = m.points, m.cells, m.point_data, m.cell_data
    same_points(ours, points)
    same(ours["nodes"], np.concatenate([b.data.ravel() for b in blocks]))
    on_cells = {name: np.concatenate(parts) for name, parts in on_cells.items()}
    for attribute in ET.parse(path).iter("Attribute"):
        name, data = attribute.get("Name"), on_cells if attribute.get("Center") == "Cell" else on_points
        if attribute.get("AttributeType") == "Vector" and name in data:  # Ours have three components.
            data[name] = np.pad(data[name], [(0, 0), (0, 3 - data[name].shape[1])])
    same_fields(ours, "point", on_points)
    same_fields(ours, "cell", on_cells)


def checkpoint(path, step, ours):
    """VTK gives each cell its own points."""
    reader = vtkXdmf3Reader()
    reader.SetFileName(path)
    reader.UpdateInformation()
    reader.UpdateTimeStep(float(list(ET.parse(path).iter("Time"))[step].get("Value")))
    grid, nodes = reader.GetOutputDataObject(0), ours["nodes"][()]
    order = vtk_to_numpy(grid.GetCells().GetConnectivityArray())
    same(ours["points"][()][nodes], vtk_to_numpy(grid.GetPoints().GetData())[order])
    [(name, values)] = fields(ours, "point").items()
    same(values[nodes].ravel(), vtk_to_numpy(grid.GetPointData().GetArray(name))[order])
    compared["fields"] += 1


def xdmf(path, step, ours):
    text = open(path).read()
    if "FiniteElementFunction" in text:
        return checkpoint(path, step, ours)
    if "HeavyData" not in text and "MeshTags" not in text:
        return by_meshio(path, step, ours)
    f = h5py.File(os.path.splitext(path)[0] + ".h5")
    dolfinx = "Mesh" in f
    same_points(ours, f["Mesh/mesh/geometry" if dolfinx else "geometry/vertices"][()])
    same(ours["nodes"], f["Mesh/mesh/topology" if dolfinx else "viz/topology/cells"][()].ravel())
    for name, tags in f.get("MeshTags", {}).items():
        tag = {frozenset(cell): value for cell, value in zip(tags["topology"][()], tags["Values"][:, 0])}
        values = np.array([tag[frozenset(cell)] for cell in cells(ours)])
        same_fields(ours, "cell", {name: values})
        for value in set(values):
            same(ours["groups"][f"{name}={value}/cells"], np.flatnonzero(values == value))
            compared["groups"] += 1


def vtkhdf(path, step, ours):
    f = h5py.File(path)["VTKHDF"]

    def part(counts):
        return slice(f[counts][:step].sum(), f[counts][:step + 1].sum())
    same_points(ours, f["Points"][part("NumberOfPoints")])
    same(ours["nodes"], f["Connectivity"][part("NumberOfConnectivityIds")])
    for kind, group in [("point", "PointData"), ("cell", "CellData"), ("global", "FieldData")]:
        same_fields(ours, kind, {k: d[()] for k, d in f.get(group, {}).items() if d.dtype.kind in "iuf"})


def med_cells(block):
    nodes = block["NOD"][()] - 1
    if "INN" not in block:
        return nodes.reshape(-1, block["NOD"].attrs["NBR"]).T
    cuts = block["INN"][1:-1] - 1
    return np.split(nodes, block["IFN"][()][cuts] - 1 if "IFN" in block else cuts)


def med_groups(families, numbers, items, groups):
    for family in families.values():
        names = family["GRO/NOM"][()].tobytes() if "GRO" in family else b""
        for i in range(len(names) // 80):
            name = names[80 * i:80 * i + 80].split(b"\0")[0].rstrip().decode()
            groups[name] |= {item for item, number in zip(items, numbers) if number == family.attrs["NUM"]}


def med(path, step, ours):
    """Cells are known by their sets of nodes, and points by their indices."""
    f, groups, points, blocks = h5py.File(path), collections.defaultdict(set), np.zeros((0, 3)), {}
    for name, mesh in f["ENS_MAA"].items():
        families = mesh["FAS"] if "FAS" in mesh else f["FAS"][name]
        state = mesh if "NOE" in mesh else next(iter(mesh.values()))
        x, start = state["NOE/COO"][()].reshape(-1, state["NOE/COO"].attrs["NBR"]).T, len(points)
        points = np.vstack([points, np.pad(x, [(0, 0), (0, 3 - x.shape[1])])])
        med_groups(families.get("NOEUD", {}), state["NOE"].get("FAM", []), range(start, len(points)), groups)
        for kind, block in state["MAI"].items():
            blocks[kind] = [frozenset(cell + start) for cell in med_cells(block)]
            med_groups(families.get("ELEME", {}), block.get("FAM", []), blocks[kind], groups)
            if len(f["ENS_MAA"]) > 1:
                groups[name] |= set(blocks[kind])
    same_points(ours, points)
    our_cells, our_groups = [frozenset(cell) for cell in cells(ours)], collections.defaultdict(set)
    for g in ours.get("groups", {}).values():
        our_groups[g.attrs["name"]] |= set(g.get("points", [])) | {our_cells[c] for c in g.get("cells", [])}
    assert our_groups == {name: members for name, members in groups.items() if members}
    compared["groups"] += len(our_groups)

    on_points, on_cells = {}, {}
    for name, field in f.get("CHA", {}).items():
        moments = sorted(field.values(), key=lambda moment: moment.attrs["NDT"])
        values = {support: group["MED_NO_PROFILE_INTERNAL/CO"][()].reshape(field.attrs["NCO"], -1).T
                  for support, group in moments[step if len(moments) > 1 else 0].items()}
        if "NOE" in values:
            on_points[name] = values["NOE"]
        else:
            value = {cell: v for support in values for cell, v in zip(blocks[support[4:]], values[support])}
            on_cells[name] = [value[cell] for cell in our_cells]
    same_fields(ours, "point", on_points)
    same_fields(ours, "cell", on_cells)


for path, step, archive in zip(*[iter(sys.argv[1:])] * 3):
    print(os.path.basename(path), step, file=sys.stderr)
    compare = {".med": med, ".xdmf": xdmf, ".xmf": xdmf}.get(os.path.splitext(path)[1], vtkhdf)
    compare(path, int(step), h5py.File(archive)["mesh"])
assert compared["fields"] and compared["groups"]
print(dict(compared))
