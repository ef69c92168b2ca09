"""With "write", save a grid with arrays of every type. With "check", see what ParaView finds of them."""
import sys

import h5py
import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkBitArray, vtkOutputWindow, vtkPoints, vtkStringOutputWindow
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

messages = vtkStringOutputWindow()
vtkOutputWindow.SetInstance(messages)

INTEGERS = "int8 uint8 int16 uint16 int32 uint32 int64 uint64".split()
ARRAYS = {t: np.array([np.iinfo(t).min, np.iinfo(t).max, np.iinfo(t).max - 2], t) for t in INTEGERS}
ARRAYS["single"] = np.array([0.5, 1e10, -3], "float32")
ARRAYS["rgb"] = np.array([[200, 100, 50]] * 3, "uint8")
ARRAYS["velocity"] = np.arange(9.0).reshape(3, 3)
ARRAYS["stress"] = np.arange(27.0).reshape(3, 9)
ACTIVE = {"Scalars": "rgb", "Vectors": "velocity", "Tensors": "stress"}
BITS = [1, 0, 1]


def bits():
    array = vtkBitArray()
    array.SetName("bits")
    for bit in BITS:
        array.InsertNextValue(bit)
    return array


def write(folder):
    grid, points = vtkUnstructuredGrid(), vtkPoints()
    points.SetData(numpy_to_vtk(np.eye(3)))
    grid.SetPoints(points)
    grid.InsertNextCell(5, 3, [0, 1, 2])
    for name, values in ARRAYS.items():
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        grid.GetPointData().AddArray(array)
    for role, name in ACTIVE.items():
        getattr(grid.GetPointData(), "SetActive" + role)(name)
    grid.GetPointData().AddArray(bits())
    grid.GetFieldData().AddArray(bits())
    for name, writer, mode in [
        ("text.vtu", vtkXMLUnstructuredGridWriter(), "SetDataModeToAscii"),
        ("binary.vtu", vtkXMLUnstructuredGridWriter(), "SetDataModeToAppended"),
        ("text.vtk", vtkUnstructuredGridWriter(), "SetFileTypeToASCII"),
        ("binary.vtk", vtkUnstructuredGridWriter(), "SetFileTypeToBinary"),
    ]:
        getattr(writer, mode)()
        writer.SetFileName(f"{folder}/{name}")
        writer.SetInputData(grid)
        writer.Write()


def check(path):
    reader = simple.OpenDataFile(path)
    reader.UpdatePipeline()
    assert not messages.GetOutput(), (path, messages.GetOutput())
    grid = reader.GetClientSideObject().GetOutputDataObject(0)
    data = grid.GetPointData()
    for name, want in ARRAYS.items():
        got = vtk_to_numpy(data.GetArray(name))
        if name == "uint64" and path.endswith(".xdmf"):  # ParaView clips it, and dvb says so.
            with h5py.File(path.replace(".xdmf", ".h5")) as f:
                got = f["point_data/uint64"][()]
        assert got.dtype == want.dtype and np.array_equal(got, want), (path, name, got.dtype, got)
    for array in (data.GetArray("bits"), grid.GetFieldData().GetArray("bits")):
        assert [x for i in range(array.GetNumberOfTuples()) for x in array.GetTuple(i)] == BITS, path
        assert array.IsA("vtkBitArray") == path.lower().endswith((".vtu", ".vtk")), path
    for role, name in ACTIVE.items():
        if path.endswith(".hdf"):  # ParaView 5 does not look.
            with h5py.File(path) as f:
                assert f["VTKHDF/PointData"].attrs[role].decode() == name, (path, role)
        elif not path.endswith(".xdmf"):
            assert getattr(data, "Get" + role)().GetName() == name, (path, role)


for argument in sys.argv[2:]:
    {"write": write, "check": check}[sys.argv[1]](argument)
