"""Opens a single run and a joined one in ParaView, and compares them exactly by source id."""
import sys

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy


def arrays(data):
    return {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)) for i in range(data.GetNumberOfArrays())}


def by_cell(path):
    """Returns each array with a row for each cell, in order of the cells' node ids."""
    grid = servermanager.Fetch(simple.OpenDataFile(path))
    corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4)
    on_points = arrays(grid.GetPointData())
    ids = on_points["source_id"]
    for name in [name for name in on_points if name.startswith("group:")]:
        # A point on a cut is marked only in the pieces that hold a cell of the group there.
        on_points[name] = np.isin(ids, ids[on_points[name] == 1])
    table = {name: values[corners] for name, values in on_points.items()}
    order = np.lexsort(table["source_id"].T)
    table["points"] = vtk_to_numpy(grid.GetPoints().GetData())[corners]
    table.update({"cell " + name: values for name, values in arrays(grid.GetCellData()).items()})
    return {name: values[order] for name, values in table.items()}


single, joined = map(by_cell, sys.argv[1:])
for name, values in single.items():
    np.testing.assert_array_equal(joined[name], values, err_msg=name)
print("equal in", *sorted(name.removeprefix("cell ") for name in single), "")
