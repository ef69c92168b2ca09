"""Prints what VTK reads from result files: for each step and field, sums over the cells of the top dimension.

Each cell has a weight that depends on its place, so that the order of cells and points does not matter.
"""
import json
import os
import sys

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOCGNSReader import vtkCGNSReader
from vtkmodules.vtkIOEnSight import vtkGenericEnSightReader
from vtkmodules.vtkIOGeometry import vtkFLUENTReader, vtkOpenFOAMReader


def reader_of(path):
    if os.path.isdir(path):
        reader = vtkOpenFOAMReader()
        reader.SetFileName(os.path.join(path, "case.foam"))
        reader.CreateCellToPointOff()
        reader.SkipZeroTimeOff()
    elif path.endswith(".case"):
        reader = vtkGenericEnSightReader()
        reader.SetCaseFileName(path)
    else:
        reader = vtkCGNSReader() if path.endswith(".cgns") else vtkFLUENTReader()
        reader.SetFileName(path)
    reader.UpdateInformation()
    if path.endswith(".cgns"):
        reader.EnableAllCellArrays()
        reader.EnableAllPointArrays()
        reader.SetUnsteadySolutionStartTimestep(1)
        reader.SetUseUnsteadyPattern(os.path.basename(path) in ("blottner.cgns", "generated.cgns"))
        reader.UpdateInformation()
    return reader


def blocks(data):
    if data is not None and data.IsA("vtkDataSet"):
        yield data
    elif data is not None:
        for i in range(data.GetNumberOfBlocks()):
            yield from blocks(data.GetBlock(i))


def sums(data):
    cells = []
    for block in blocks(data):
        for c in range(block.GetNumberOfCells()):
            cell = block.GetCell(c)
            nodes = sorted({cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())})
            cells.append((cell.GetCellDimension(), block, c, nodes))
    top = max(cell[0] for cell in cells)
    found = {}
    for dimension, block, c, nodes in cells:
        if dimension < top:
            continue
        weight = np.mean([block.GetPoint(p) for p in nodes], axis=0) @ [1, 2, 3]
        values = {"cell ": np.ones(1)}
        places = ("cell ", block.GetCellData(), [c]), ("point ", block.GetPointData(), nodes)
        for place, arrays, rows in places:
            for i in range(arrays.GetNumberOfArrays()):
                tuples = vtk_to_numpy(arrays.GetArray(i))[rows].astype(float)
                values[place + arrays.GetArrayName(i)] = np.atleast_1d(tuples.mean(axis=0))
        for name, value in values.items():
            found[name] = found.get(name, 0) + np.append(weight * value, abs(weight) * abs(value).max())
    return {name: total.tolist() for name, total in found.items() if np.isfinite(total).all()}


results = {}
for path in sys.argv[1:]:
    reader = reader_of(path)
    results[path] = []
    for time in reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS()) or [0]:
        reader.UpdateTimeStep(time)
        data = reader.GetOutputDataObject(0)
        # Fluent's zones of faces come as further blocks, which repeat cells.
        results[path].append(sums(data.GetBlock(0) if path.endswith(".cas") else data))
print(json.dumps(results))
