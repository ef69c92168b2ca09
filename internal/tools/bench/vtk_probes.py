"""VTK probing the field u on all cores, with a static locator. Loading VTK and the points is not timed.

usage: vtk_probes.py IN.vtu POINTS.npy
"""
import json
import sys
import time

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints, vtkSMPTools
from vtkmodules.vtkCommonDataModel import vtkPolyData, vtkStaticCellLocator
from vtkmodules.vtkFiltersCore import vtkProbeFilter

from vtk_results import read


def main(source: str, places: str) -> None:
    vtkSMPTools.SetBackend("STDThread")
    cloud = vtkPolyData(points=vtkPoints(data=numpy_to_vtk(np.load(places), deep=True)))
    start = time.perf_counter()
    probe = vtkProbeFilter()
    probe.SetCellLocator(vtkStaticCellLocator())
    probe.SetInputData(cloud)
    probe.SetSourceData(read(source))
    probe.Update()
    seconds = time.perf_counter() - start
    values = vtk_to_numpy(probe.GetOutput().point_data.GetArray("u"))
    print(json.dumps({"seconds": seconds, "answer": values[:1000].tolist()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
