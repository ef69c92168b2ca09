"""Print as JSON the grids that ParaView finds in each step of each file. Fail on any message."""
import json
import sys

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow

messages = vtkStringOutputWindow()
vtkOutputWindow.SetInstance(messages)


def values(array):
    return np.nan_to_num(vtk_to_numpy(array)).ravel().tolist() if array else []


def grids(data):
    if data.IsA("vtkMultiBlockDataSet"):
        return [g for i in range(data.GetNumberOfBlocks()) for g in grids(data.GetBlock(i))]
    if data.IsA("vtkMultiPieceDataSet"):
        return [g for i in range(data.GetNumberOfPieces()) for g in grids(data.GetPiece(i))]
    found = {"points": values(data.GetPoints().GetData()), "types": values(data.GetCellTypesArray()),
             "nodes": values(data.GetCells() and data.GetCells().GetConnectivityArray()),
             "faces": values(data.GetFaces())}
    for kind, d in zip(["point", "cell", "global"], map(data.GetAttributesAsFieldData, range(3))):
        found[kind] = {d.GetArrayName(i): values(d.GetArray(i)) for i in range(d.GetNumberOfArrays())}
    return [found]


files = []
for path in sys.argv[1:]:
    files.append([])
    reader = simple.OpenDataFile(path)
    for time in list(getattr(reader, "TimestepValues", [])) or [0.0]:
        reader.UpdatePipeline(time)
        if messages.GetOutput():
            sys.exit(f"{path}: {messages.GetOutput()}")
        files[-1].append({"time": time, "blocks": grids(reader.GetClientSideObject().GetOutputDataObject(0))})
print(json.dumps(files), file=sys.__stdout__)
