"""Prints, as JSON, what each of ParaView's two readers finds in the last step of some Exodus files."""
import json
import sys

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkCompositeDataSet
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOExodus import vtkExodusIIReader
from vtkmodules.vtkIOIOSS import vtkIOSSReader


def legacy(path):
    reader = vtkExodusIIReader()
    reader.SetFileName(path)
    reader.ApplyDisplacementsOff()
    reader.UpdateInformation()
    for kind in reader.SIDE_SET, reader.NODAL, reader.ELEM_BLOCK:
        reader.SetAllArrayStatus(kind, 1)
    for i in range(reader.GetNumberOfSideSetArrays()):
        reader.SetSideSetArrayStatus(reader.GetSideSetArrayName(i), 1)
    return reader


def ioss(path):
    reader = vtkIOSSReader()
    reader.SetFileName(path)
    reader.ApplyDisplacementsOff()
    reader.UpdateInformation()
    reader.GetSideSetSelection().EnableAllArrays()
    return reader


def gap(cell):
    """Returns how far the nodes of a cell lie from the nearest affine image of VTK's reference cell."""
    nodes = vtk_to_numpy(cell.GetPoints().GetData())
    places = np.array(cell.GetParametricCoords()).reshape(-1, 3)
    if "Pyramid" in cell.GetClassName():  # Its reference cell is a cube with the top drawn together.
        places[:, :2] += places[:, 2:] * (0.5 - places[:, :2])
    places = np.hstack([places, np.ones((len(places), 1))])
    return float(abs(places @ np.linalg.lstsq(places, nodes, rcond=None)[0] - nodes).max())


def vector_area(cell):
    corners = vtk_to_numpy(cell.GetPoints().GetData())[:max(cell.GetNumberOfEdges(), 2)]
    if cell.GetCellDimension() == 1:
        return np.cross(corners[1] - corners[0], [0, 0, 1])
    return np.cross(corners, np.roll(corners, -1, 0)).sum(0) / 2


def describe(reader):
    offer, key = reader.GetOutputInformation(0), vtkStreamingDemandDrivenPipeline.TIME_STEPS()
    times = offer.Get(key) if offer.Has(key) else ()
    if times:
        reader.UpdateTimeStep(times[-1])
    else:
        reader.Update()
    parts = {}
    leaves = reader.GetOutputDataObject(0).NewIterator()
    leaves.InitTraversal()
    while not leaves.IsDoneWithTraversal():
        grid, name = leaves.GetCurrentDataObject(), name_of(reader, leaves)
        part = parts.setdefault(name, {"cells": 0, "nodes": 0, "gap": 0, "area": [0, 0, 0], "highest": {}})
        for c in range(grid.GetNumberOfCells()):
            cell = grid.GetCell(c)
            part["cells"], part["nodes"] = part["cells"] + 1, cell.GetNumberOfPoints()
            part["gap"] = max(part["gap"], gap(cell))
            if 0 < cell.GetCellDimension() < 3:
                part["area"] = (part["area"] + vector_area(cell)).tolist()
        for data in grid.GetPointData(), grid.GetCellData():
            for array in map(data.GetArray, range(data.GetNumberOfArrays())):
                highest = vtk_to_numpy(array).reshape(array.GetNumberOfTuples(), -1).max(0)
                part["highest"][array.GetName().rstrip("_")] = highest.tolist()
        leaves.GoToNextItem()
    return {"times": times, "parts": parts}


def name_of(reader, leaves):
    if isinstance(reader, vtkExodusIIReader):
        return leaves.GetCurrentMetaData().Get(vtkCompositeDataSet.NAME())
    collection, leaf = reader.GetOutputDataObject(0), leaves.GetCurrentDataObject()
    for i in range(collection.GetNumberOfPartitionedDataSets()):
        if any(collection.GetPartition(i, k) is leaf for k in range(collection.GetNumberOfPartitions(i))):
            return collection.GetMetaData(i).Get(vtkCompositeDataSet.NAME())


files = [{opener.__name__: describe(opener(path)) for opener in (legacy, ioss)} for path in sys.argv[1:]]
json.dump(files, sys.stdout)
