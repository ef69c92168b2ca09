"""Write one small grid in every encoding that VTK and meshio have, into the folder given.

The files beside this script are a few of these, for the tests that run without VTK.
"""
import itertools
import os
import sys

import meshio
import numpy as np
from vtkmodules import vtkCommonCore as core, vtkCommonDataModel as model, vtkIOLegacy, vtkIOXML
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkIOParallelXML import vtkXMLPUnstructuredGridWriter

POINTS = np.array([[p % 2, p // 2 % 2, p // 4] for p in range(8)]) * 0.1
TETRA = [0, 1, 2, 4]
TYPES = ["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"]


def named(array, name):
    array.SetName(name)
    return array


def numbers(kind):
    return (np.arange(8) * 15 - (0 if kind[0] == "u" else 100)).astype(kind)


def sample():
    grid = model.vtkUnstructuredGrid()
    points = core.vtkPoints()
    points.SetData(numpy_to_vtk(POINTS, deep=True))
    grid.SetPoints(points)
    grid.InsertNextCell(model.VTK_TETRA, 4, TETRA)
    grid.InsertNextCell(model.VTK_VOXEL, 8, range(8))
    stream = core.vtkIdList()
    for n in [4, 3, 0, 2, 1, 3, 0, 1, 4, 3, 0, 4, 2, 3, 1, 2, 4]:
        stream.InsertNextId(n)
    grid.InsertNextCell(model.VTK_POLYHEDRON, stream)
    grid.InsertNextCell(model.VTK_WEDGE, 6, [0, 2, 1, 4, 6, 5])
    grid.InsertNextCell(model.VTK_TRIANGLE_STRIP, 4, [0, 1, 2, 3])

    for kind in TYPES:
        grid.GetPointData().AddArray(named(numpy_to_vtk(numbers(kind), deep=True), kind))
    bits = named(core.vtkBitArray(), "bit")
    for p in range(8):
        bits.InsertNextValue(p % 3 == 0)
    grid.GetPointData().AddArray(bits)
    flow = named(numpy_to_vtk(np.arange(15.0).reshape(5, 3), deep=True), "flow é/%")
    for j, label in enumerate(["east", "north", "up there"]):
        flow.SetComponentName(j, label)
    flow.GetRange(-1)  # leaves information keys in the file
    grid.GetCellData().SetVectors(flow)
    words = named(core.vtkStringArray(), "words")
    for word in ["two words", "", "x" * 70]:
        words.InsertNextValue(word)
    grid.GetFieldData().AddArray(words)
    grid.GetFieldData().AddArray(named(numpy_to_vtk(np.array([0.5, 2.0]), deep=True), "history"))
    return grid


def write(writer, name):
    writer.SetInputData(sample())
    writer.SetFileName(name)
    assert writer.Write() == 1


os.chdir(sys.argv[1])
for mode, packing, header, order in itertools.product(
    ["ascii", "binary", "base64", "raw"], ["None", "ZLib", "LZ4", "LZMA"], ["UInt32", "UInt64"],
    ["Little", "Big"],
):
    w = vtkIOXML.vtkXMLUnstructuredGridWriter()
    w.SetDataMode({"ascii": w.Ascii, "binary": w.Binary}.get(mode, w.Appended))
    w.SetEncodeAppendedData(mode == "base64")
    w.SetBlockSize(64)
    for setting in [f"CompressorTypeTo{packing}", f"HeaderTypeTo{header}", f"ByteOrderTo{order}Endian"]:
        getattr(w, "Set" + setting)()
    write(w, f"sample_{mode}_{packing}_{header}_{order}.vtu".lower())

for version, (number, encoding) in itertools.product([42, 51], [(1, "ascii"), (2, "binary")]):
    w = vtkIOLegacy.vtkUnstructuredGridWriter()
    w.SetFileVersion(version)
    w.SetFileType(number)
    write(w, f"sample_{version}_{encoding}.vtk")

write(vtkXMLPUnstructuredGridWriter(), "sample_index.pvtu")

tetra = meshio.Mesh(POINTS, [("tetra", [TETRA])], point_data={kind: numbers(kind) for kind in TYPES})
for packing in [None, "zlib", "lzma"]:
    meshio.vtu.write(f"meshio_{packing}.vtu", tetra, compression=packing)
for version, binary in itertools.product(["4.2", "5.1"], [False, True]):
    meshio.vtk.write(f"meshio_{version}_{binary}.vtk", tetra, fmt_version=version, binary=binary)
