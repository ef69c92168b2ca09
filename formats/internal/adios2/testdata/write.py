"""Writes functions with VTXWriter into a folder, and prints the integrals of their squares by DOLFINx."""
import json
import sys

import numpy as np
import ufl
from dolfinx import fem, io, mesh
from mpi4py import MPI

world, norms = MPI.COMM_WORLD, {}


def write(name, domain, element, policy, dtype=np.float64, engine="BP5"):
    u = fem.Function(fem.functionspace(domain, element), name="u", dtype=dtype)
    k = fem.Function(fem.functionspace(domain, ("DG", 0)), name="k")
    k.interpolate(lambda x: 1 + x[0])
    width = u.function_space.dofmap.index_map_bs
    part = fem.Function(fem.functionspace(domain, element))
    norms[name] = []
    with io.VTXWriter(world, f"{sys.argv[1]}/{name}.bp", [u, k], engine, policy) as out:
        for time in 0.25, 1.0, 2.0:
            u.interpolate(lambda x: np.array([np.sin(3 * time * x[0] + x[1] ** 2 + x[2] + j)
                                              for j in range(width)]))
            if element[0] == "DG":
                u.x.array[:] += np.random.default_rng(world.rank).random(len(u.x.array))
            if dtype == np.complex128:
                u.x.array[:] *= 1 + 2j
            u.x.scatter_forward()
            out.write(time)
            part.x.array[:] = u.x.array.imag if dtype == np.complex128 else u.x.array
            square = ufl.inner(part, part) if width < 4 else part[1, 0] ** 2
            form = fem.form(k * square * ufl.dx(degree=8))
            norms[name].append(world.allreduce(fem.assemble_scalar(form)))


ghosts, policies = mesh.GhostMode.shared_facet, io.VTXMeshPolicy
square = mesh.create_unit_square(world, 4, 3, ghost_mode=ghosts)
cube = mesh.create_unit_cube(world, 3, 2, 2, mesh.CellType.hexahedron, ghost_mode=ghosts)
write("cubic", square, ("P", 3), policies.reuse)
write("complex", square, ("P", 3), policies.update, np.complex128, "BP4")
write("discontinuous", square, ("DG", 2, (2, 2)), policies.update)
write("hexahedra", cube, ("P", 3, (3,)), policies.reuse, engine="BP4")
with io.VTXWriter(world, f"{sys.argv[1]}/mesh.bp", cube) as out:
    out.write(0)
if world.rank == 0:
    print(json.dumps(norms))
