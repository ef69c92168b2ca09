"""Solves for a temperature in DOLFINx, on meshes that are not nested, into the working folder."""
import gmsh
import numpy as np
import ufl
from dolfinx import fem, io, mesh
from dolfinx.fem.petsc import LinearProblem
from dolfinx.io.gmsh import model_to_mesh
from mpi4py import MPI


def solve(m, order, exact, source, path):
    space = fem.functionspace(m, ("Lagrange", order))
    given, heat = fem.Function(space), fem.Function(space)
    given.interpolate(exact)
    heat.interpolate(source)
    dim = m.topology.dim
    m.topology.create_connectivity(dim - 1, dim)
    rim = fem.locate_dofs_topological(space, dim - 1, mesh.exterior_facet_indices(m.topology))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    solution = LinearProblem(
        ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx, heat * v * ufl.dx, bcs=[fem.dirichletbc(given, rim)],
        petsc_options={"ksp_type": "preonly", "pc_type": "lu"}, petsc_options_prefix="heat",
        jit_options={"cffi_extra_compile_args": ["-O0"]}).solve()
    solution.name = "T"
    with io.VTKFile(m.comm, path, "w") as file:
        file.write_function(solution)


gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.model.occ.addRectangle(0, 0, 0, 1, 1)
gmsh.model.occ.synchronize()
gmsh.model.addPhysicalGroup(2, [1])
for n in 6, 11, 21, 40, 83:
    gmsh.model.mesh.clear()
    gmsh.option.setNumber("Mesh.MeshSizeMin", 1 / n)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 1 / n)
    gmsh.model.mesh.generate(2)
    square = model_to_mesh(gmsh.model, MPI.COMM_WORLD, 0, gdim=2).mesh
    for order in 1, 2:
        solve(square, order, lambda x: np.sin(2 * x[0]) * np.exp(x[1]),
              lambda x: 3 * np.sin(2 * x[0]) * np.exp(x[1]), f"p{order}_{n}.pvd")

# The bar of bar.geo, with the temperature 20 + 25x.
bar = mesh.create_box(MPI.COMM_WORLD, [[0, 0, 0], [4, 1, 1]], [9, 3, 2], mesh.CellType.hexahedron)
solve(bar, 1, lambda x: 20 + 25 * x[0], lambda x: 0 * x[0], "bar.pvd")
