"""Prints MEDCoupling's P0P0 remapping of cell values, for a JSON file of pairs of meshes."""
import json
import sys

import medcoupling as mc

TYPES = {"tetra": mc.NORM_TETRA4, "hexahedron": mc.NORM_HEXA8, "triangle": mc.NORM_TRI3,
         "quad": mc.NORM_QUAD4, "polyhedron": mc.NORM_POLYHED}


def build(given):
    dim = given["Dim"]
    m = mc.MEDCouplingUMesh("mesh", dim)
    points = [float(x) for x in given["Points"]]
    m.setCoords(mc.DataArrayDouble(points, len(points) // 3, 3)[:, :dim])
    m.allocateCells()
    for nodes in given["Cells"]:
        m.insertNextCell(TYPES[given["Type"]], nodes)
    return m


answers = []
for source, target in json.load(open(sys.argv[1])):
    field = mc.MEDCouplingFieldDouble(mc.ON_CELLS)
    field.setMesh(build(source))
    field.setArray(mc.DataArrayDouble([float(x) for x in source["Values"]]))
    field.setNature(mc.IntensiveMaximum)
    remapper = mc.MEDCouplingRemapper()
    remapper.prepare(field.getMesh(), build(target), "P0P0")
    answers.append(remapper.transferField(field, 1e300).getArray().getValues())
print(json.dumps(answers))
