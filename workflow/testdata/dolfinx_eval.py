"""Solves Poisson's equation with DOLFINx on bent meshes, and prints what its eval gives at scattered points.

usage: dolfinx_eval.py FOLDER
"""
import json
import sys

import numpy as np
import ufl
from dolfinx import fem, geometry, io, mesh
from mpi4py import MPI


def solve(domain, degree):
    """Solves -Δu + u = f, with no flux through the boundary."""
    space = fem.functionspace(domain, ("Lagrange", degree))
    u, v, x = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.SpatialCoordinate(domain)
    dx = ufl.dx(degree=2 * degree + 1)
    matrix = fem.assemble_matrix(fem.form((ufl.dot(ufl.grad(u), ufl.grad(v)) + u * v) * dx))
    load = fem.assemble_vector(fem.form(30 * ufl.sin(5 * x[0] + 3 * x[1]) * v * dx))
    solution = fem.Function(space, name="u")
    solution.x.array[:] = np.linalg.solve(matrix.to_dense(), load.array)
    return solution


def case(folder, kind, degree):
    cell = getattr(mesh.CellType, kind)
    if kind in ("triangle", "quadrilateral"):
        domain = mesh.create_unit_square(MPI.COMM_SELF, 4, 3, cell)
    else:
        domain = mesh.create_unit_cube(MPI.COMM_SELF, 3, 2, 2, cell)
    x = domain.geometry.x
    x[:, 0] += 0.3 * x[:, 0] * (1 - x[:, 0]) * (x[:, 1] + x[:, 2] ** 2)
    u = solve(domain, degree)
    name = f"{kind}{degree}.pvd"
    with io.VTKFile(MPI.COMM_SELF, f"{folder}/{name}", "w") as f:
        f.write_function(u)
    points = np.random.default_rng(1).random((200, 3))
    points[:, domain.topology.dim:] = 0
    near = geometry.compute_collisions_points(geometry.bb_tree(domain, domain.topology.dim), points)
    holders = geometry.compute_colliding_cells(domain, near, points)
    cells = np.array([holders.links(i)[0] for i in range(len(points))], dtype=np.int32)
    try:
        values = u.eval(points, cells, tol=1e-14, maxit=50)
    except TypeError:  # Before 0.11 the tolerance of its Newton's method was fixed.
        values = u.eval(points, cells)
    return {"File": name, "Points": points.tolist(), "Values": values.ravel().tolist()}


CASES = [("triangle", 3), ("quadrilateral", 2), ("tetrahedron", 2), ("hexahedron", 1)]
print(json.dumps([case(sys.argv[1], *c) for c in CASES]))
