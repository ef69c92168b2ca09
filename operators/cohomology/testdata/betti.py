"""Print the Betti numbers that Gmsh's solver finds for a mesh of tetrahedra.

Usage: betti.py MESH [--relative]
"""
import json
import sys

import gmsh


def betti(path, relative):
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(path)
    model = gmsh.model
    model.removePhysicalGroups()
    domain = [model.addPhysicalGroup(3, [tag for _, tag in model.getEntities(3)])]
    skin = [model.addPhysicalGroup(2, [tag for _, tag in model.getEntities(2)])] if relative else []
    before = set(model.getPhysicalGroups())
    model.mesh.computeCohomology(domain, skin, [0, 1, 2, 3])
    # That call only files a request, which meshing carries out. Each generator becomes a group.
    model.mesh.generate(0)
    dimensions = [dim for dim, _ in set(model.getPhysicalGroups()) - before]
    gmsh.finalize()
    return [dimensions.count(k) for k in range(4)]


if __name__ == "__main__":
    print(json.dumps(betti(sys.argv[1], "--relative" in sys.argv[2:])))
