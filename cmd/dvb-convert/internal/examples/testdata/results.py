"""Makes the results that the examples heat, bar, vortex and poisson start from, in the folder given.

Gmsh meshes them, and DOLFINx solves all but vortex, which is sampled from its formula.
"""
import sys

import gmsh
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.io import gmshio
from mpi4py import MPI
from scipy.spatial import cKDTree

out = sys.argv[1]
gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
occ = gmsh.model.occ


def group(name, dim, tags, number):
    gmsh.model.addPhysicalGroup(dim, tags, number)
    gmsh.model.setPhysicalName(dim, number, name)


def generate(dim, order):
    gmsh.model.mesh.generate(dim)
    gmsh.model.mesh.setOrder(order)
    return gmshio.model_to_mesh(gmsh.model, MPI.COMM_WORLD, 0, gdim=dim)


def solve(a, load, fixed):
    options = {"ksp_type": "preonly", "pc_type": "lu"}
    return fem.petsc.LinearProblem(a, load, fixed, petsc_options=options).solve()


def nodes():
    tags, points, _ = gmsh.model.mesh.getNodes()
    return tags, points.reshape(-1, 3)


def at_nodes(u):
    _, rows = cKDTree(u.function_space.tabulate_dof_coordinates()).query(nodes()[1])
    return u.x.array.reshape(len(rows), -1)[rows]


def save(name, field, steps):
    """Writes the model, with a field at each of some pairs of time and values."""
    gmsh.option.setNumber("Mesh.MshFileVersion", 2.2)
    gmsh.write(f"{out}/{name}.msh")
    with open(f"{out}/{name}.msh", "a") as f:
        for step, (time, values) in enumerate(steps):
            f.write(f'$NodeData\n1\n"{field}"\n1\n{time}\n3\n{step}\n{values.shape[1]}\n{len(values)}\n')
            for tag, row in zip(nodes()[0], values):
                f.write(f"{tag} {' '.join(f'{x:.10g}' for x in row)}\n")
            f.write("$EndNodeData\n")
    gmsh.clear()


def heat():
    wall = occ.cut([(2, occ.addDisk(0, 0, 0, 0.2, 0.2))], [(2, occ.addDisk(0.06, 0, 0, 0.07, 0.07))])[0]
    occ.synchronize()
    rims = [tag for _, tag in gmsh.model.getBoundary(wall, oriented=False)]
    pipe, casing = sorted(rims, key=lambda tag: occ.getMass(1, tag))
    group("pipe", 1, [pipe], 1)
    group("casing", 1, [casing], 2)
    group("insulation", 2, [wall[0][1]], 3)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 40)
    m, _, facets = generate(2, 2)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 0)
    space = fem.FunctionSpace(m, ("CG", 2))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    fixed = [fem.dirichletbc(value, fem.locate_dofs_topological(space, 1, facets.find(tag)), space)
             for tag, value in ((1, 120.0), (2, 20.0))]
    solution = solve(ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx, fem.Constant(m, 0.0) * v * ufl.dx, fixed)
    save("heat", "T", [(0, at_nodes(solution))])


def bar():
    solid = occ.cut([(3, occ.addBox(0, 0, 0, 100, 30, 5))], [(3, occ.addCylinder(50, 15, 0, 0, 0, 5, 6))])[0]
    occ.synchronize()
    for name, x, number in (("support", 0, 1), ("load", 100, 2)):
        faces = occ.getEntitiesInBoundingBox(x - 1, -1, -1, x + 1, 31, 6, 2)
        group(name, 2, [tag for _, tag in faces], number)
    group("steel", 3, [solid[0][1]], 3)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 12)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 12)
    m, _, facets = generate(3, 2)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 0)
    space = fem.VectorFunctionSpace(m, ("CG", 2))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    young, poisson = 210000, 0.3
    strain = ufl.sym(ufl.grad(u))
    stress = young / (1 + poisson) * (strain + poisson / (1 - 2 * poisson) * ufl.tr(strain) * ufl.Identity(3))
    # The support slides, and two of its edges keep the bar from drifting.
    held = [(2, facets.find(1))]
    held += [(1, mesh.locate_entities_boundary(m, 1, lambda p: np.isclose(p[0], 0) & np.isclose(p[axis], 0)))
             for axis in (1, 2)]
    fixed = [fem.dirichletbc(0.0, fem.locate_dofs_topological(space.sub(axis), dim, where), space.sub(axis))
             for axis, (dim, where) in enumerate(held)]
    load = 40 * v[0] * ufl.ds(2, subdomain_data=facets)
    save("bar", "u", [(0, at_nodes(solve(ufl.inner(stress, ufl.grad(v)) * ufl.dx, load, fixed)))])


def square(side, n):
    occ.addRectangle(0, 0, 0, side, side)
    occ.synchronize()
    group("square", 2, [1], 1)
    for curve in range(1, 5):
        gmsh.model.mesh.setTransfiniteCurve(curve, n + 1)
    gmsh.model.mesh.setTransfiniteSurface(1)


def vortex():
    square(np.pi, 6)
    gmsh.model.mesh.setRecombine(2, 1)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(2)
    x, y, z = nodes()[1].T
    u = np.stack([np.sin(x) * np.cos(y), -np.cos(x) * np.sin(y), z], axis=1).round(12) + 0
    save("vortex", "u", [(t, u * np.exp(-0.2 * t)) for t in (0, 1, 2, 3, 4)])


def poisson(name, n):
    square(1, n)
    m, _, _ = generate(2, 1)
    space, x = fem.FunctionSpace(m, ("CG", 1)), ufl.SpatialCoordinate(m)
    u, v, given = ufl.TrialFunction(space), ufl.TestFunction(space), fem.Function(space)
    given.interpolate(lambda p: np.sin(2 * p[0]) * np.exp(p[1]))
    rim = mesh.locate_entities_boundary(m, 1, lambda p: np.full(p.shape[1], True))
    fixed = [fem.dirichletbc(given, fem.locate_dofs_topological(space, 1, rim))]
    source = 3 * ufl.sin(2 * x[0]) * ufl.exp(x[1])
    solution = solve(ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx, source * v * ufl.dx, fixed)
    save(name, "T", [(0, at_nodes(solution))])


heat()
bar()
vortex()
for name, n in (("coarse", 4), ("medium", 8), ("fine", 16)):
    poisson("poisson-" + name, n)
