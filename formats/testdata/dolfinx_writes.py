"""Write known functions with DOLFINx's XDMFFile and VTKFile, in each kind of cell, to the given folder."""
import sys

import numpy as np
import ufl
from dolfinx import fem, io, mesh as meshes
from mpi4py import MPI

folder, comm = sys.argv[1], MPI.COMM_WORLD
TIMES = (0.5, 1.5)


def linear(x):
    return 1 + x[0] + 2 * x[1] + 3 * x[2]


def function(space, name, formula):
    """Return a function of time. Its ghosts are left stale, as they are after a solve without a scatter."""
    u = fem.Function(space, name=name)

    def at(time):
        u.interpolate(lambda x: time * formula(x))
        u.x.array[space.dofmap.index_map.size_local * space.dofmap.index_map_bs:] = -99
        return u
    return at


def unit(communicator, kind):
    cell = getattr(meshes.CellType, kind)
    if kind in ("triangle", "quadrilateral"):
        return meshes.create_unit_square(communicator, 3, 3, cell)
    return meshes.create_unit_cube(communicator, 3, 3, 3, cell)


def write_xdmf(path, mesh, functions):
    dim = mesh.topology.dim
    mesh.topology.create_connectivity(dim - 1, dim)
    right = meshes.locate_entities_boundary(mesh, dim - 1, lambda x: np.isclose(x[0], 1))
    facets = meshes.meshtags(mesh, dim - 1, np.sort(right), np.full(len(right), 2, np.int32))
    facets.name = "facets"
    with io.XDMFFile(comm, path, "w") as f:
        f.write_mesh(mesh)
        f.write_meshtags(facets)
        for time in TIMES:
            for at in functions:
                u = at(time)
                u.x.scatter_forward()  # XDMFFile itself reads the ghosts.
                f.write_function(u, time)


for kind in ("triangle", "quadrilateral", "tetrahedron", "hexahedron"):
    mesh = unit(comm, kind)
    dim = mesh.topology.dim

    def scalars(family, degree):
        return fem.FunctionSpace(mesh, (family, degree))

    def tensor(x):
        return np.array([(10 * i + j + 11) * linear(x) for i in range(dim) for j in range(dim)])

    p1 = function(scalars("Lagrange", 1), "linear", linear)
    p2 = function(scalars("Lagrange", 2), "quadratic", lambda x: linear(x) ** 2)
    dg0 = function(scalars("DG", 0), "constant", linear)
    dg1 = function(scalars("DG", 1), "broken", linear)
    vector = function(fem.VectorFunctionSpace(mesh, ("Lagrange", 1)), "vector",
                      lambda x: np.array([(i + 1) * linear(x) for i in range(dim)]))
    stress = function(fem.TensorFunctionSpace(mesh, ("DG", 0)), "tensor", tensor)
    smooth = function(fem.TensorFunctionSpace(mesh, ("Lagrange", 2)), "tensor", tensor)

    with io.VTKFile(comm, f"{folder}/{kind}.pvd", "w") as f:
        for time in TIMES:
            f.write_mesh(mesh, time)
            for at in (p1, p2, dg0, dg1, vector, smooth):
                f.write_function(at(time), time)

    write_xdmf(f"{folder}/{kind}.xdmf", mesh, (p1, p2, dg0, vector, stress))

    # A quadratic mesh, from the nodes of P2 on a mesh that one process holds whole.
    nodes = fem.FunctionSpace(unit(MPI.COMM_SELF, kind), ("Lagrange", 2))
    count = nodes.mesh.topology.index_map(dim).size_local
    cells = np.array([nodes.dofmap.cell_dofs(c) for c in range(count)])
    points, mine = nodes.tabulate_dof_coordinates()[:, :dim], slice(None if comm.rank == 0 else 0)
    domain = ufl.Mesh(ufl.VectorElement("Lagrange", kind, 2))
    mesh = meshes.create_mesh(comm, cells[mine], points[mine], domain)
    write_xdmf(f"{folder}/{kind}.quadratic.xdmf", mesh,
               [function(scalars("Lagrange", 2), "quadratic", lambda x: linear(x) ** 2)])
