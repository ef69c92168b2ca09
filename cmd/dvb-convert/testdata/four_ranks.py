"""Write quadratic fields from DOLFINx in parallel, or compare totals with it."""
import json
import sys


def write():
    import numpy as np
    import ufl
    from dolfinx import fem, io, mesh
    from mpi4py import MPI

    world = MPI.COMM_WORLD

    def total(form):
        return world.allreduce(fem.assemble_scalar(fem.form(form)))

    for n in 2, 3, 4:
        cube = mesh.create_unit_cube(world, n, n, n)
        u = fem.Function(fem.FunctionSpace(cube, ("Lagrange", 2)), name="T")
        grad, normal = ufl.grad(u), ufl.FacetNormal(cube)
        forms = [u * ufl.dx, ufl.dot(grad, grad) * ufl.dx,
                 ufl.dot(grad, normal) * ufl.ds, u * ufl.ds]
        steps = []
        with io.VTKFile(world, f"u{n}.pvd", "w") as file:
            for time in 0.0, 0.5:
                u.interpolate(lambda x: np.sin(2 * x[0] + time) * np.exp(x[1]))
                u.x.scatter_forward()
                file.write_function(u, time)
                if n == 4:
                    steps.append([total(form) for form in forms])
    if world.rank == 0:
        with open("assembled.json", "w") as file:
            json.dump(np.transpose(steps).ravel().tolist(), file)


def compare(paths):
    with open("assembled.json") as file:
        want = json.load(file)
    for path in paths:
        with open(path) as file:
            got = [row["value"] for row in json.load(file)["rows"]]
        assert len(got) == len(want), got
        assert all(abs(x - y) < 1e-11 for x, y in zip(got, want)), (got, want)
        print(len(got), "totals agree")


def norms(paths):
    lists = []
    for path in paths:
        with open(path) as file:
            field = json.load(file)["fields"]["T"]
        lists.append(field["h"] + field["l2"] + field["h1"])
    assert all(abs(x - y) < 1e-11 * y for x, y in zip(*lists)), lists
    print(len(lists[1]), "norms agree")


if sys.argv[1] == "write":
    write()
elif sys.argv[1] == "norms":
    norms(sys.argv[2:])
else:
    compare(sys.argv[2:])
