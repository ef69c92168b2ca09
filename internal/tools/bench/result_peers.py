"""VTK and DOLFINx doing dvb's work on a field T. Each imports only what it needs, since that is timed too.

usage: result_peers.py integrate IN.vtu
       result_peers.py vtkGradientFilter|vtkCellDerivatives IN.vtu OUT.vtu
       result_peers.py errors IN.xdmf
"""
import json
import sys
from typing import Any
from xml.etree import ElementTree


def gradient(name: str, path: str) -> Any:
    from vtkmodules import vtkFiltersGeneral, vtkIOXML
    reader = vtkIOXML.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    grid.GetPointData().SetActiveScalars("T")
    derive = getattr(vtkFiltersGeneral, name)()
    derive.SetInputData(grid)
    derive.Update()
    return derive.GetOutput()


def integrate(path: str) -> list[float]:
    from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
    totals = vtkIntegrateAttributes()
    totals.SetInputData(gradient("vtkCellDerivatives", path))
    totals.Update()
    return list(totals.GetOutput().GetCellData().GetArray("ScalarGradient").GetTuple(0))


def write(grid: Any, path: str) -> None:
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetFileName(path)
    writer.SetInputData(grid)
    writer.Write()


def errors(path: str) -> list[float]:
    """Returns the errors of T in L2 and in the H1 seminorm, by the lowest rule that gives three digits."""
    import h5py
    import numpy as np
    import ufl
    from dolfinx import fem, io
    from mpi4py import MPI
    with io.XDMFFile(MPI.COMM_SELF, path, "r") as f:
        mesh = f.read_mesh(name="Grid")
    # DOLFINx reads no functions from XDMF.
    heavy, dataset = ElementTree.parse(path).findtext(".//Attribute/DataItem", "").split(":")
    with h5py.File(heavy) as f:
        values = f[dataset][:][np.asarray(mesh.geometry.input_global_indices)]
    space = fem.FunctionSpace(mesh, ("Lagrange", 1))
    t = fem.Function(space)
    t.x.array[space.dofmap.list.array] = values[mesh.geometry.dofmap.array]

    x, y, _ = ufl.SpatialCoordinate(mesh)
    error = t - ufl.sin(2 * x) * ufl.exp(y)
    dx = ufl.dx(metadata={"quadrature_degree": 4})
    squares = error ** 2, ufl.inner(ufl.grad(error), ufl.grad(error))
    return [fem.assemble_scalar(fem.form(square * dx)) ** 0.5 for square in squares]


if __name__ == "__main__":
    work, source, *target = sys.argv[1:]
    if target:
        write(gradient(work, source), target[0])
    else:
        print(json.dumps({"integrate": integrate, "errors": errors}[work](source)))
