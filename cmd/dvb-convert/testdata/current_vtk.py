"""Checks outputs in the working folder with VTK, against the inputs in the folder that is given."""
import sys

import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy


def read(reader, path):
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutputDataObject(0)


def exodus(path):
    """Returns the leading block, and the side sets by name."""
    r = vtk.vtkExodusIIReader()
    r.SetFileName(path)
    r.UpdateInformation()
    r.SetAllArrayStatus(r.NODAL, 1)
    for i in range(r.GetNumberOfSideSetArrays()):
        r.SetSideSetArrayStatus(r.GetSideSetArrayName(i), 1)
    r.Update()
    sides = r.GetOutput().GetBlock(4)
    sets = {r.GetSideSetArrayName(i): sides.GetBlock(i) for i in range(sides.GetNumberOfBlocks())}
    return r.GetOutput().GetBlock(0).GetBlock(0), sets


def nodes(grid):
    return vtk_to_numpy(grid.GetCell(0).GetPoints().GetData()).copy()


def area(grid):
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    return vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Area")).sum()


def values(grid, name):
    return vtk_to_numpy(grid.GetPointData().GetArray(name))


def same(got, want):
    np.testing.assert_allclose(got, want, atol=1e-6)


same(nodes(exodus("tet15.e")[0]), nodes(read(vtk.vtkXMLUnstructuredGridReader(), sys.argv[1] + "/tet15.vtu")))
same(area(exodus("quad6.e")[0]), 1)
same(exodus("plane.e")[0].GetBounds()[:2], [0, 2])
same(area(exodus("shell.e")[1]["top"]), 1)
same(exodus("adapt.e-s002")[0].GetNumberOfCells(), 2)
joined = read(vtk.vtkIOSSReader(), "components.e").GetPartition(0, 0)
same(values(joined, "v3")[0], [1, 2, 3])
same(values(joined, "s6")[0], [1, 2, 3, 4, 5, 6])

roles = read(vtk.vtkHDFReader(), "roles.vtkhdf").GetPointData()
assert [a.GetName() for a in (roles.GetVectors(), roles.GetTensors(), roles.GetGlobalIds())] == [
    "vel", "T", "gid"]
same(values(read(vtk.vtkHDFReader(), "tensor.vtkhdf"), "F")[0], [11, 12, 13, 21, 22, 23, 31, 32, 33])

for path, name, want in ("plane.vtu", "DEPL", [1, 2, 0]), ("shell.vtu", "DEPL_translation", [1, 2, 3]):
    grid = read(vtk.vtkXMLUnstructuredGridReader(), path)
    grid.GetPointData().SetActiveVectors(name)
    warp = vtk.vtkWarpVector()
    warp.SetInputData(grid)
    warp.Update()
    same(nodes(warp.GetOutput()) - nodes(grid), [want] * 3)

# A collection, whose blocks have their names in its assembly.
collection, assembly = vtk.vtkPartitionedDataSetCollection(), vtk.vtkDataAssembly()
collection.SetPartition(0, 0, grid)
assembly.AddDataSetIndex(assembly.AddNode("steel"), 0)
collection.SetDataAssembly(assembly)
writer = vtk.vtkHDFWriter()
writer.SetInputData(collection)
writer.SetFileName("collection.vtkhdf")
writer.Write()
