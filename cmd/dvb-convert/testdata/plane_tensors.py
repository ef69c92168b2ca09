"""Writes constant 2x2 tensors to the folder that is given, with any release of DOLFINx."""
import sys

import numpy as np
from dolfinx import fem, io, mesh
from mpi4py import MPI

square = mesh.create_unit_square(MPI.COMM_WORLD, 2, 2)
if hasattr(fem, "functionspace"):
    space = fem.functionspace(square, ("Lagrange", 1, (2, 2)))
else:
    space = fem.TensorFunctionSpace(square, ("Lagrange", 1))
with io.XDMFFile(MPI.COMM_WORLD, sys.argv[1] + "/tensors.xdmf", "w") as out:
    out.write_mesh(square)
    for name, rows in {"diagonal": [10, 0, 0, 20], "spin": [0, -1, 1, 0], "full": [10, 3, 4, 20]}.items():
        f = fem.Function(space, name=name)
        f.x.array[:] = np.tile(rows, 9)
        out.write_function(f)
with io.VTKFile(MPI.COMM_WORLD, sys.argv[1] + "/full.pvd", "w") as out:
    out.write_function(f)
