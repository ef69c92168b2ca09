"""Solves a Poisson and an elasticity problem in DOLFINx, and prints its files and totals as JSON."""
import json
import sys

import numpy as np
import ufl
from dolfinx import fem, io, mesh
from mpi4py import MPI

out = sys.argv[1]
JIT = {"cffi_extra_compile_args": ["-O0"]}
QUADRATURE = {"quadrature_degree": 16}


def block(cell, n):
    if cell in (mesh.CellType.triangle, mesh.CellType.quadrilateral):
        m = mesh.create_unit_square(MPI.COMM_WORLD, n, n, cell)
    else:
        m = mesh.create_unit_cube(MPI.COMM_WORLD, n, n, n, cell)
    x, dim = m.geometry.x, m.topology.dim
    x[:, :dim] += 0.2 * x[:, :dim] * (1 - x[:, :dim]) * np.sin(3 * np.roll(x[:, :dim], 1, axis=1) + 1)
    return m


def stress(u):
    return ufl.grad(u) + ufl.grad(u).T + 1.5 * ufl.div(u) * ufl.Identity(2)


def solve(m, order, elastic):
    x = ufl.SpatialCoordinate(m)
    if elastic:
        space, flux = fem.VectorFunctionSpace(m, ("CG", order)), stress
        exact = ufl.as_vector([ufl.sin(2 * x[0]) * ufl.exp(x[1]), ufl.cos(x[0] + x[1])])
    else:
        space, flux = fem.FunctionSpace(m, ("CG", order)), ufl.grad
        exact = ufl.sin(2 * x[0]) * ufl.exp(x[1]) + (x[2] ** 3 if m.geometry.dim == 3 else 0)
    given = fem.Function(space)
    given.interpolate(lambda p: np.array([np.sin(2 * p[0]) * np.exp(p[1]), np.cos(p[0] + p[1])]) if elastic
                      else np.sin(2 * p[0]) * np.exp(p[1]) + p[2] ** 3)
    fdim = m.topology.dim - 1
    rim = mesh.locate_entities_boundary(m, fdim, lambda p: np.full(p.shape[1], True))
    fixed = fem.dirichletbc(given, fem.locate_dofs_topological(space, fdim, rim))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    dx = ufl.dx(metadata={"quadrature_degree": 2 * order + 1})
    problem = fem.petsc.LinearProblem(
        ufl.inner(flux(u), ufl.grad(v)) * dx, -ufl.inner(ufl.div(flux(exact)), v) * dx, [fixed],
        petsc_options={"ksp_type": "preonly", "pc_type": "lu"}, jit_params=JIT)
    solution = problem.solve()
    solution.name = "u"
    return solution, exact, flux


def level(name, cell, order, n, elastic):
    m = block(cell, n)
    u, exact, flux = solve(m, order, elastic)
    fdim = m.topology.dim - 1
    right = np.sort(mesh.locate_entities_boundary(m, fdim, lambda p: np.isclose(p[0], 1)))
    tags = mesh.meshtags(m, fdim, right, np.ones(len(right), dtype=np.int32))
    tags.name = "side"
    dx, ds = ufl.dx(metadata=QUADRATURE), ufl.ds(metadata=QUADRATURE)
    if order == 1:
        path, ds = f"{out}/{name}_{n}.xdmf", ufl.ds(1, subdomain_data=tags, metadata=QUADRATURE)
        with io.XDMFFile(m.comm, path, "w") as f:
            f.write_mesh(m)
            f.write_meshtags(tags)
            f.write_function(u)
    else:
        path = f"{out}/{name}_{n}.pvd"
        with io.VTKFile(m.comm, path, "w") as f:
            f.write_function(u)

    def total(form):
        return fem.assemble_scalar(fem.form(form, jit_params=JIT))

    through = ufl.dot(flux(u), ufl.FacetNormal(m))
    e = u - exact
    return {
        "path": path,
        "flux": total((through[0] if elastic else through) * ds),
        "energy": total(ufl.inner(flux(u), ufl.grad(u)) * dx),
        "l2": total(ufl.inner(e, e) * dx) ** 0.5,
        "h1": total(ufl.inner(ufl.grad(e), ufl.grad(e)) * dx) ** 0.5,
    }


C = mesh.CellType
CASES = [("poisson_P1", C.tetrahedron, 1, (5, 10)), ("poisson_P2", C.tetrahedron, 2, (3, 6)),
         ("poisson_Q1", C.hexahedron, 1, (5, 10)), ("elastic_P1", C.triangle, 1, (12, 24)),
         ("elastic_P2", C.triangle, 2, (8, 16)), ("elastic_Q1", C.quadrilateral, 1, (8, 16)),
         ("poisson_P4", C.triangle, 4, (2, 4)), ("elastic_Q3", C.quadrilateral, 3, (4, 8))]
json.dump({name: [level(name, cell, order, n, name.startswith("elastic")) for n in sizes]
           for name, cell, order, sizes in CASES}, sys.stdout)
