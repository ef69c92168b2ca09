"""Print as JSON what ParaView finds in each block of each file, and render the first file.

usage: pvbatch paraview_grid.py OUT.png ARRAY FILE...
"""
import json
import sys

from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy


def describe(grid):
    arrays = {}
    for data in grid.GetPointData(), grid.GetCellData():
        for i in range(data.GetNumberOfArrays()):
            array = data.GetArray(i)
            names = [array.GetComponentName(j) or "" for j in range(array.GetNumberOfComponents())]
            values = vtk_to_numpy(array).reshape(-1, len(names)).astype(float)
            arrays[array.GetName()] = {
                "Components": names, "Min": values.min(0).tolist(), "Max": values.max(0).tolist(),
                "Sum": values.sum(0).tolist(),
            }
    return arrays


def blocks(path):
    data = servermanager.Fetch(simple.CellSize(Input=simple.OpenDataFile(path)))
    if data.IsA("vtkMultiBlockDataSet"):
        return [describe(data.GetBlock(i)) for i in range(data.GetNumberOfBlocks())]
    return [describe(data)]


def render(path, array, out):
    view = simple.CreateRenderView(ViewSize=[800, 600])
    shown = simple.Show(simple.OpenDataFile(path), view)
    simple.ColorBy(shown, ("CELLS", array))
    shown.RescaleTransferFunctionToDataRange(False)
    shown.SetScalarBarVisibility(view, True)
    view.CameraPosition, view.CameraViewUp = [1, -1.5, 1.4], [0, 0, 1]
    simple.ResetCamera(view)
    simple.SaveScreenshot(out, view)


out, array, *paths = sys.argv[1:]
print(json.dumps([blocks(path) for path in paths]))
render(paths[0], array, out)
