"""A mesh as NumPy's arrays, and its way to and from the program, meshio and PyVista."""

from __future__ import annotations

import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._program import run

Array = NDArray[Any]
Arrays = dict[str, Array]


@dataclass(eq=False, repr=False)
class Mesh:
    """One time step of a mesh. Cells are counted through the tables of `cells` in order, from 0."""

    points: Array
    #: A table of point indices for each type, with meshio's names and order of nodes.
    #: Polygons go by size, as "polygon5", and "polyhedron" is a list of lists of faces.
    cells: dict[str, Any]
    point_data: Arrays = field(default_factory=dict)
    cell_data: Arrays = field(default_factory=dict)
    #: The indices of the cells of each group, and of the points of each set of nodes.
    groups: Arrays = field(default_factory=dict)
    point_groups: Arrays = field(default_factory=dict)
    field_data: Arrays = field(default_factory=dict)
    #: The names of a field's components, where the file has them.
    labels: dict[str, list[str]] = field(default_factory=dict)
    #: The file's own numbers, and each cell's geometric entity.
    point_ids: Array | None = None
    cell_ids: Array | None = None
    entities: Array | None = None
    # What else the file said of its fields, groups and elements, for when the mesh is written.
    _header: dict[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        cells = ", ".join(f"{len(table)} {name}" for name, table in self.cells.items())
        fields, groups = [*self.point_data, *self.cell_data], list({**self.groups, **self.point_groups})
        return f"<dvb.Mesh of {len(self.points)} points and {cells}; fields {fields}; groups {groups}>"

    def to_meshio(self) -> Any:
        """Return a meshio.Mesh, whose sets are the groups."""
        import meshio

        blocks, chosen, start = [], [], 0
        for name, table in self.cells.items():
            rows = np.arange(len(table))
            if name == "polyhedron":
                sizes = np.array([len(np.unique(np.concatenate(faces))) for faces in table])
                for size in np.unique(sizes):
                    blocks.append((f"polyhedron{size}", [table[i] for i in rows[sizes == size]]))
                    chosen.append(start + rows[sizes == size])
            else:
                blocks.append(("polygon" if name.startswith("polygon") else name, table))
                chosen.append(start + rows)
            start += len(table)
        return meshio.Mesh(
            self.points,
            blocks,
            point_data=dict(self.point_data),
            cell_data={name: [data[c] for c in chosen] for name, data in self.cell_data.items()},
            field_data=dict(self.field_data),
            point_sets=dict(self.point_groups),
            cell_sets={name: [np.flatnonzero(np.isin(c, g)) for c in chosen]
                       for name, g in self.groups.items()},
        )

    def to_pyvista(self) -> Any:
        """Return a pyvista.UnstructuredGrid, with the arrays that a .vtu has."""
        import pyvista

        wedges = "new" if tuple(pyvista.vtk_version_info) >= (9, 7) else "old"
        with tempfile.TemporaryDirectory() as folder:
            arrays, grid = Path(folder, "mesh.npz"), Path(folder, "mesh.vtu")
            save(self, arrays)
            run([f"--wedge-order={wedges}", str(arrays), str(grid)])
            return pyvista.read(grid)


def from_meshio(other: Any) -> Mesh:
    """Return the mesh of a meshio.Mesh. Its sets, and Gmsh's named physical groups, become groups."""
    names = [
        "polyhedron" if block.type.startswith("polyhedron")
        else f"polygon{len(block.data[0])}" if block.type.startswith("polygon")
        else block.type
        for block in other.cells
    ]
    order = sorted(range(len(names)), key=lambda k: names.index(names[k]))
    starts = dict(zip(order, np.cumsum([0] + [len(other.cells[k].data) for k in order])))
    mesh = Mesh(other.points, {}, dict(other.point_data), point_groups=dict(other.point_sets))
    for name in dict.fromkeys(names):
        tables = [other.cells[k].data for k in order if names[k] == name]
        mesh.cells[name] = [c for t in tables for c in t] if name == "polyhedron" else np.concatenate(tables)
    for name, parts in other.cell_data.items():
        mesh.cell_data[name] = np.concatenate([parts[k] for k in order])
    for name, parts in other.cell_sets.items():
        if name != "gmsh:bounding_entities":
            members = [starts[k] + np.asarray(parts[k], dtype=int) for k in order if parts[k] is not None]
            mesh.groups[name] = np.concatenate([np.zeros(0, dtype=int), *members])
    if "gmsh:physical" not in mesh.cell_data:
        mesh.field_data = dict(other.field_data)
        return mesh
    dimensions = np.concatenate([np.full(len(other.cells[k].data), dimension(names[k])) for k in order])
    for name, (tag, dim) in other.field_data.items():
        tagged = np.flatnonzero((mesh.cell_data["gmsh:physical"] == tag) & (dimensions == dim))
        mesh.groups.setdefault(name, tagged)
    return mesh


def dimension(cell_type: str) -> int:
    shapes = {"vertex": 0, "line": 1, "triangle": 2, "quad": 2, "polygon": 2}
    return shapes.get(cell_type.rstrip("0123456789"), 3)


def load(path: Path) -> Mesh:
    """Read what the program wrote as .npz."""
    with np.load(path) as arrays:
        header = json.loads(arrays["dvb_mesh"].tobytes())
        mesh = Mesh(arrays["points"], {}, _header=header)
        for k, name in enumerate(header["blocks"]):
            table = arrays[f"cells_{k}"]
            mesh.cells[name] = polyhedra(table) if name == "polyhedron" else table.reshape(len(table), -1)
        for k, entry in enumerate(header["fields"]):
            data_on(mesh)[entry["on"]][entry["name"]] = arrays[f"fields_{k}"]
            if "labels" in entry:
                mesh.labels[entry["name"]] = entry["labels"]
        for k, entry in enumerate(header["groups"]):
            groups, name, members = groups_on(mesh)[entry["on"]], entry["name"], arrays[f"groups_{k}"]
            groups[name] = np.union1d(groups[name], members) if name in groups else members
        for name in ("point_ids", "cell_ids", "entities"):
            setattr(mesh, name, arrays.get(name))
    return mesh


def data_on(mesh: Mesh) -> dict[str, Arrays]:
    return {"point": mesh.point_data, "cell": mesh.cell_data, "global": mesh.field_data}


def groups_on(mesh: Mesh) -> dict[str, Arrays]:
    return {"cell": mesh.groups, "point": mesh.point_groups}


def polyhedra(stream: Array) -> list[list[Array]]:
    """Split a stream that has for each cell its number of faces, and for each face its size and points."""
    cells: list[list[Array]] = []
    at = 0
    while at < len(stream):
        cells.append([])
        count, at = stream[at], at + 1
        for _ in range(count):
            end = at + 1 + int(stream[at])
            cells[-1].append(stream[at + 1:end])
            at = end
    return cells


def indices(what: str, values: Any) -> Array:
    """Return indices in the program's 32 bits. A mask stands for those where it is true."""
    array = np.asarray(values)
    if array.dtype == bool:
        array = np.flatnonzero(array)
    narrow = np.ascontiguousarray(array, dtype="<i4")
    if not np.array_equal(narrow, array):
        raise ValueError(f"{what} must be whole numbers below 2**31")
    return narrow


def save(mesh: Mesh, path: Path) -> None:
    """Write the .npz that the program reads."""
    points = np.asarray(mesh.points, dtype="<f8")
    if points.ndim != 2 or points.shape[1] > 3:
        raise ValueError(f"the points have the shape {points.shape}, and need rows of up to 3 coordinates")
    arrays = {"points": np.ascontiguousarray(np.pad(points, [(0, 0), (0, 3 - points.shape[1])]))}
    for k, (name, table) in enumerate(mesh.cells.items()):
        if name == "polyhedron":
            table = [n for faces in table for n in (len(faces), *(n for f in faces for n in (len(f), *f)))]
        arrays[f"cells_{k}"] = indices(f"the nodes of {name}", table)
    for name, kind in (("point_ids", "<i8"), ("cell_ids", "<i8"), ("entities", "<i4")):
        if getattr(mesh, name) is not None:
            arrays[name] = np.ascontiguousarray(getattr(mesh, name), dtype=kind)

    header: dict[str, Any] = {**mesh._header, "blocks": list(mesh.cells), "fields": [], "groups": []}

    def add(section: str, name: str, on: str, array: Array, **entry: Any) -> None:
        known = [e for e in mesh._header.get(section, []) if (e["name"], e["on"]) == (name, on)]
        arrays[f"{section}_{len(header[section])}"] = array
        header[section].append({**(known[0] if known else {}), "name": name, "on": on, **entry})

    for on, data in data_on(mesh).items():
        for name, values in data.items():
            values = np.atleast_1d(values)
            parts = {name: values}
            if np.iscomplexobj(values):
                parts = {name + "_re": values.real, name + "_im": values.imag}
            for part, table in parts.items():
                integer, width = table.dtype.kind in "biu", int(np.prod(table.shape[1:]))
                kind = "<i8" if integer else "<f8"
                rows = np.ascontiguousarray(table.reshape(len(table), width), dtype=kind)
                labels = mesh.labels.get(name, [])
                fitting = labels if len(labels) == width else None
                add("fields", part, on, rows, integer=integer, labels=fitting)
    for on, groups in groups_on(mesh).items():
        for name, members in groups.items():
            add("groups", name, on, indices(f"the members of {name}", members).ravel())
    np.savez(path, dvb_mesh=np.frombuffer(json.dumps(header).encode(), dtype=np.uint8), **arrays)
