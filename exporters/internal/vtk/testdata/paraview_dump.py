"""Open files in ParaView, and print as JSON what it sees: by file, by time step, by block."""
import json
import sys

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkCommonDataModel import vtkCompositeDataSet, vtkGenericCell
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

# The linear cell type, by dimension and number of faces (edges in the plane).
LINEAR = {(1, 0): 3, (2, 3): 5, (2, 4): 9, (3, 4): 10, (3, 6): 12}
WEDGES = (13, 26, 31, 32, 73)
TRIQUADRATIC_PYRAMID = 37


def misplacement(cell):
    """Return how far a node lies from where its parametric coordinates put it in the straight cell."""
    if cell.IsLinear():
        return 0.0
    nodes = vtk_to_numpy(cell.GetPoints().GetData())
    where = np.reshape(cell.GetParametricCoords(), (-1, 3))
    if cell.GetCellType() == TRIQUADRATIC_PYRAMID:  # Its coordinates are affine, not collapsed.
        where = np.c_[where, np.ones(len(where))]
        return np.abs(where @ np.linalg.lstsq(where[:5], nodes[:5], rcond=None)[0] - nodes).max()
    dim = cell.GetCellDimension()
    sides = cell.GetNumberOfFaces() if dim == 3 else cell.GetNumberOfEdges()
    linear = vtkGenericCell()
    linear.SetCellType(LINEAR.get((dim, sides), 13 if cell.GetCellType() in WEDGES else 14))
    weights = np.zeros((len(where), linear.GetNumberOfPoints()))
    for x, row in zip(where, weights):
        linear.InterpolateFunctions(x, row)
    return np.abs(weights @ nodes[:weights.shape[1]] - nodes).max()


def arrays(data):
    found = {}
    for i in range(data.GetNumberOfArrays()):
        a = data.GetArray(i)
        found[a.GetName()] = {
            "values": [repr(x) for x in vtk_to_numpy(a).ravel().tolist()],
            "labels": [a.GetComponentName(j) or "" for j in range(a.GetNumberOfComponents())],
        }
    return found


def block(name, grid):
    point, cell, field = (arrays(d) for d in (grid.GetPointData(), grid.GetCellData(), grid.GetFieldData()))
    cells = range(grid.GetNumberOfCells())
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    volumes = sizes.GetOutput().GetCellData().GetArray("Volume")
    return {
        "name": name, "point": point, "cell": cell, "global": field,
        "points": [x for p in range(grid.GetNumberOfPoints()) for x in grid.GetPoint(p)],
        "types": [grid.GetCellType(c) for c in cells],
        "volumes": [volumes.GetValue(c) for c in cells],
        "misplacement": [float(misplacement(grid.GetCell(c))) for c in cells],
    }


def steps(path, messages):
    before = len(messages.GetOutput())
    reader = simple.OpenDataFile(path)
    reader.UpdatePipelineInformation()
    for time in np.ravel(getattr(reader, "TimestepValues", None) or [0.0]).tolist():
        reader.UpdatePipeline(time)
        if len(messages.GetOutput()) > before:
            sys.exit(f"{path}: {messages.GetOutput()[before:]}")
        data = reader.GetClientSideObject().GetOutputDataObject(0)
        parts = [("", data)]
        if data.IsA("vtkMultiBlockDataSet"):
            parts = [(data.GetMetaData(i).Get(vtkCompositeDataSet.NAME()), data.GetBlock(i))
                     for i in range(data.GetNumberOfBlocks())]
        yield {"time": time, "blocks": [block(*part) for part in parts]}
        before = len(messages.GetOutput())


def main():
    messages = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(messages)
    print(json.dumps([list(steps(path, messages)) for path in sys.argv[1:]]), file=sys.__stdout__)


main()
