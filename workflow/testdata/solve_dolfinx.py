"""Solves two problems with DOLFINx's P1 on a Gmsh mesh, and prints their solutions and energies.

usage: solve_dolfinx.py IN.msh

The material is anisotropic. The side x = 0 is fixed, and the others have a load.
"""
import json
import sys

import basix.ufl
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI

with open(sys.argv[1]) as file:
    lines = file.read().splitlines()
points = np.loadtxt(lines[lines.index("$Nodes") + 2:lines.index("$EndNodes")])[:, 1:]
elements = [line.split() for line in lines[lines.index("$Elements") + 2:lines.index("$EndElements")]]
cells = np.array([e[-4:] for e in elements if e[1] == "4"], dtype=np.int64) - 1
element = ufl.Mesh(basix.ufl.element("Lagrange", "tetrahedron", 1, shape=(3,)))
domain = mesh.create_mesh(MPI.COMM_SELF, cells=cells, x=points, e=element)

space = fem.functionspace(domain, ("Lagrange", 1))
u, v, (x, y, z) = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.SpatialCoordinate(domain)
a = ufl.as_matrix([[2 + x, 0.5, 0], [0.5, 1, 0.2], [0, 0.2, 1 + y]])
value = fem.Function(space)
value.interpolate(lambda p: p[1] * p[2])
fixed = fem.dirichletbc(value, fem.locate_dofs_geometrical(space, lambda p: p[0] < 1e-9))


def energy(s, t, potential):
    return (ufl.dot(a * ufl.grad(s), ufl.grad(t)) + potential * s * t) * ufl.dx


answers = []
for potential, source in (0.0, 1 + x - 2 * z), (3.0, ufl.sin(3 * x) * ufl.exp(y)):
    potential = fem.Constant(domain, potential)
    s = LinearProblem(energy(u, v, potential), source * v * ufl.dx + (y - z) * v * ufl.ds, bcs=[fixed],
                      petsc_options={"ksp_type": "preonly", "pc_type": "lu"},
                      petsc_options_prefix="s_").solve()
    values = np.zeros(len(points))
    order = np.asarray(domain.geometry.input_global_indices)
    values[order[domain.geometry.dofmaps[0]]] = s.x.array[space.dofmap.list]
    total = fem.assemble_scalar(fem.form(energy(s, s, potential)))
    answers.append({"values": values.tolist(), "energy": total})
print(json.dumps(answers))
