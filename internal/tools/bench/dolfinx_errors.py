"""DOLFINx finding the errors of a field T in L2 and in the H1 seminorm. Its start-up is not timed.

usage: dolfinx_errors.py IN.xdmf
"""
import importlib
import json
import sys
import time
from xml.etree import ElementTree

import h5py
import numpy as np
import ufl
from dolfinx import io
from mpi4py import MPI

# The type checker would hold a plain import to Debian's older DOLFINx.
fem = importlib.import_module("dolfinx.fem")


def errors(path: str) -> list[float]:
    with io.XDMFFile(MPI.COMM_SELF, path, "r") as f:
        domain = f.read_mesh(name="Grid")
    # DOLFINx reads no functions from XDMF.
    heavy, dataset = ElementTree.parse(path).findtext(".//Attribute/DataItem", "").split(":")
    with h5py.File(heavy) as f:
        values = f[dataset][:][np.asarray(domain.geometry.input_global_indices)]
    order = domain.ufl_domain().ufl_coordinate_element().degree
    space = fem.functionspace(domain, ("Lagrange", order))
    t = fem.Function(space)
    t.x.array[space.dofmap.list] = values[domain.geometry.dofmaps[0]]

    x, y, _ = ufl.SpatialCoordinate(domain)
    error = t - ufl.sin(2 * x) * ufl.exp(y)
    # This is the lowest rule that gives three digits.
    dx = ufl.dx(metadata={"quadrature_degree": 2 * order + 2})
    squares = error ** 2, ufl.inner(ufl.grad(error), ufl.grad(error))
    return [fem.assemble_scalar(fem.form(square * dx)) ** 0.5 for square in squares]


if __name__ == "__main__":
    start = time.perf_counter()
    answer = errors(sys.argv[1])
    print(json.dumps({"seconds": time.perf_counter() - start, "answer": answer}))
