"""Load unit squares and cubes in DOLFINx, check their tags, and write them back with a function."""
import sys

import numpy as np
from dolfinx import fem, io, mesh as meshes
from mpi4py import MPI

for path, dim, xpath in zip(*[iter(sys.argv[1:])] * 3):
    dim = int(dim)
    with io.XDMFFile(MPI.COMM_SELF, path, "r") as f:
        mesh = f.read_mesh(name="mesh", xpath=xpath.replace("NAME", "mesh"))
        mesh.topology.create_connectivity(dim - 1, dim)
        cells, facets = (f.read_meshtags(mesh, n, xpath.replace("NAME", n)) for n in ("mesh", "facets"))
    assert mesh.geometry.dim == mesh.topology.dim == dim
    assert len(cells.values) == mesh.topology.index_map(dim).size_local and set(cells.values) == {7}
    for tag, x in [(3, 0), (4, 1)]:
        on_side = meshes.locate_entities_boundary(mesh, dim - 1, lambda p: np.isclose(p[0], x))
        assert len(on_side) > 1 and sorted(on_side) == sorted(facets.indices[facets.values == tag])

    u = fem.Function(fem.FunctionSpace(mesh, ("Lagrange", mesh.geometry.cmap.degree)), name="u")
    with io.XDMFFile(MPI.COMM_SELF, path + ".back.xdmf", "w") as f:
        f.write_mesh(mesh)
        f.write_meshtags(facets)
        for time in (0.5, 1.5):
            u.interpolate(lambda p: time * p[0] + p[1])
            f.write_function(u, time)
