"""Print as JSON what libmed, the reference library, reads from a MED file."""
import ctypes
import json
import sys

import numpy as np

CELL, NODE, NODE_ELEMENT = 0, 3, 4
COORDINATE, CONNECTIVITY, NUMBER, INDEX_FACE, INDEX_NODE = 0, 1, 3, 8, 9
POLYGON, POLYHEDRON = 400, 500
GEOMETRIES = [1, 102, 103, 104, 203, 204, 206, 207, 208, 209,
              304, 305, 306, 308, 310, 313, 315, 318, 320, 327]
NO_STEP = (-1, -1)
VALUE_TYPES = {6: "f8", 24: "i4", 26: "i8"}

med = ctypes.CDLL("libmedC.so.11")
med.MEDfileOpen.restype = ctypes.c_int64
file = ctypes.c_int64(med.MEDfileOpen(sys.argv[1].encode(), 0))


def call(name, *arguments):
    pointers = [a.ctypes.data_as(ctypes.c_void_p) if isinstance(a, np.ndarray) else a for a in arguments]
    result = getattr(med, name)(file, *pointers)
    if result < 0:
        sys.exit(f"{name} fails")
    return result


def ints(n=1):
    return np.zeros(n, "i4")


def text(n=4096):
    return ctypes.create_string_buffer(n)


def split(names, width, n):
    return [names.raw[i * width:(i + 1) * width].rstrip(b" \0").decode() for i in range(n)]


mesh, space = text(), ints()
call("MEDmeshInfo", 1, mesh, space, ints(), ints(), text(), text(), ints(), ints(), ints(), text(), text())


def count(entity, geometry, what):
    return call("MEDmeshnEntity", mesh, *NO_STEP, entity, geometry, what, 0, ints(), ints())


def families():
    groups = {}
    for i in range(1, call("MEDnFamily", mesh) + 1):
        n, number = call("MEDnFamilyGroup", mesh, i), ints()
        names = text(80 * n + 1)
        call("MEDfamilyInfo", mesh, i, text(), number, names)
        groups[int(number[0])] = split(names, 80, n)
    return groups


def fields(entity, geometry, n):
    """Returns the values of each field at its last step, with a row for each of n items."""
    found = {}
    for i in range(1, call("MEDnField") + 1):
        width, name, kind, steps = call("MEDfieldnComponent", i), text(), ints(), ints()
        call("MEDfieldInfo", i, name, text(), ints(), kind, text(), text(), text(), steps)
        step, iteration = ints(), ints()
        call("MEDfieldComputingStepInfo", name, int(steps[0]), step, iteration, np.zeros(1))
        at = name, int(step[0]), int(iteration[0]), entity, geometry
        if call("MEDfieldnValue", *at) > 0:
            tuples = geometry % 100 if entity == NODE_ELEMENT else 1
            values = np.zeros(n * width * tuples, VALUE_TYPES[kind[0]])
            call("MEDfieldValueRd", *at, 0, 0, values)
            found[name.value.decode()] = values.reshape(n, -1).tolist()
    return found


def block(entity, geometry, n, nodes):
    family, ids, groups = ints(n), ints(n), families()
    call("MEDmeshEntityFamilyNumberRd", mesh, *NO_STEP, entity, geometry, family)
    if count(entity, geometry, NUMBER) > 0:
        call("MEDmeshEntityNumberRd", mesh, *NO_STEP, entity, geometry, ids)
    return {
        "Geometry": geometry, "Nodes": nodes, "IDs": ids.tolist(), "Groups": [groups[f] for f in family],
        "Fields": fields(entity, geometry, n),
        "Corners": fields(NODE_ELEMENT, geometry, n) if 0 < geometry < POLYGON else {},
    }


def cells():
    for geometry in GEOMETRIES:
        n = count(CELL, geometry, CONNECTIVITY)
        if n > 0:
            nodes = ints(n * (geometry % 100))
            call("MEDmeshElementConnectivityRd", mesh, *NO_STEP, CELL, geometry, 0, 0, nodes)
            yield block(CELL, geometry, n, (nodes.reshape(n, -1) - 1).tolist())


def loops():
    """Returns the polygons, and then the faces of the polyhedra."""
    found = []
    for geometry in POLYGON, POLYHEDRON:
        nodes = ints(count(CELL, geometry, CONNECTIVITY))
        if len(nodes) == 0:
            continue
        starts = ints(count(CELL, geometry, INDEX_NODE))
        if geometry == POLYGON:
            call("MEDmeshPolygonRd", mesh, *NO_STEP, CELL, 0, starts, nodes)
        else:
            faces = ints(count(CELL, geometry, INDEX_FACE))
            call("MEDmeshPolyhedronRd", mesh, *NO_STEP, CELL, 0, faces, starts, nodes)
        found += [loop.tolist() for loop in np.split(nodes - 1, starts[1:-1] - 1)]
    return found


points = np.zeros((count(NODE, 0, COORDINATE), space[0]))
call("MEDmeshNodeCoordinateRd", mesh, *NO_STEP, 0, points)
print(json.dumps({
    "Coordinates": np.pad(points, ((0, 0), (0, 3 - space[0]))).ravel().tolist(),
    "Points": block(NODE, 0, len(points), None), "Cells": list(cells()), "Loops": loops(),
}))
