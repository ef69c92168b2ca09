"""VTK doing dvb's work on a field u, on all cores. The clock starts once VTK is loaded.

usage: vtk_results.py grad|norm|flux IN.vtu
       vtk_results.py copy|strain IN.vtu OUT.vtu
"""
import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkSMPTools
from vtkmodules.vtkFiltersCore import vtkPolyDataNormals
from vtkmodules.vtkFiltersGeneral import vtkCellDerivatives
from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter


def through(algorithm: Any, data: Any) -> Any:
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def add(attributes: Any, name: str, values: Any) -> None:
    array = numpy_to_vtk(values)
    array.SetName(name)
    attributes.AddArray(array)


def read(path: str) -> Any:
    reader = vtkXMLUnstructuredGridReader(file_name=path)
    reader.Update()
    grid = reader.GetOutput()
    grid.point_data.SetActiveVectors("u")
    return grid


def write(grid: Any, path: str) -> None:
    writer = vtkXMLUnstructuredGridWriter(file_name=path, encode_appended_data=False)
    writer.SetCompressorTypeToLZ4()
    writer.SetCompressionLevel(1)
    writer.SetInputData(grid)
    writer.Write()


def grad(grid: Any) -> Any:
    """vtkCellDerivatives is several times faster than vtkGradientFilter."""
    derived = through(vtkCellDerivatives(), grid)
    derived.point_data.Initialize()
    return through(vtkIntegrateAttributes(), derived).cell_data.GetArray("VectorGradient").GetTuple(0)


def norm(grid: Any) -> Any:
    u = vtk_to_numpy(grid.point_data.GetArray("u"))
    grid.point_data.Initialize()
    add(grid.point_data, "norm", np.sqrt(np.einsum("ij,ij->i", u, u)))
    return through(vtkIntegrateAttributes(), grid).point_data.GetArray("norm").GetValue(0)


def flux(grid: Any) -> Any:
    """Returns the flux of u plus the position, since that of u is 0."""
    normals = vtkPolyDataNormals(splitting=False, consistency=False, compute_point_normals=False)
    normals.ComputeCellNormalsOn()
    skin = through(normals, through(vtkGeometryFilter(), grid))
    corners = vtk_to_numpy(skin.GetPolys().GetConnectivityArray()).reshape(skin.GetNumberOfCells(), -1)
    q = vtk_to_numpy(skin.point_data.GetArray("u")) + vtk_to_numpy(skin.GetPoints().GetData())
    across = np.einsum("ij,ij->i", q[corners].mean(axis=1), vtk_to_numpy(skin.cell_data.GetNormals()))
    add(skin.cell_data, "flux", across)
    return through(vtkIntegrateAttributes(), skin).cell_data.GetArray("flux").GetValue(0)


def strain(grid: Any) -> Any:
    derivatives = vtkCellDerivatives()
    derivatives.SetTensorModeToComputeStrain()
    derived = through(derivatives, grid)
    e = vtk_to_numpy(derived.cell_data.GetArray("Strain"))
    squared_deviator = np.einsum("ij,ij->i", e, e) - (e[:, 0] + e[:, 4] + e[:, 8]) ** 2 / 3
    add(derived.cell_data, "mises_strain", np.sqrt(2 / 3 * squared_deviator))
    return derived


def main(work: str, source: str, target: str = "") -> None:
    vtkSMPTools.SetBackend("STDThread")
    if target:
        Path(target).unlink(missing_ok=True)
    start = time.perf_counter()
    grid, answer = read(source), None
    if target:
        write(strain(grid) if work == "strain" else grid, target)
    else:
        answer = {"grad": grad, "norm": norm, "flux": flux}[work](grid)
    print(json.dumps({"seconds": time.perf_counter() - start, "answer": answer}))


if __name__ == "__main__":
    main(*sys.argv[1:])
