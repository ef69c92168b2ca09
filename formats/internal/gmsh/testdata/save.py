"""Have Gmsh save one model in every way it can, in the given folder."""
import os
import sys

import gmsh


def save(name, **options):
    for key, value in options.items():
        gmsh.option.setNumber("Mesh." + key, value)
    gmsh.write(name + ".msh")
    for key in options:
        gmsh.option.setNumber("Mesh." + key, 4.1 if "Version" in key else 0)


def add_views():
    model = gmsh.model.getCurrent()
    nodes = gmsh.model.mesh.getNodes()[0]
    cells = gmsh.model.mesh.getElementsByType(4)[0]
    for name, kind, tags, components, values in [
        ("flow é", "NodeData", nodes, 3, 3),
        ("some cells", "ElementData", cells[::2], 1, 1),
        ("jump", "ElementNodeData", cells, 1, 4),
    ]:
        view = gmsh.view.add(name)
        for step in range(2):
            data = [[t / 7 + k + step for k in range(values)] for t in tags]
            gmsh.view.addModelData(
                view, step, model, kind, tags, data, step + 0.5, components)


os.chdir(sys.argv[1])
gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
gmsh.model.occ.synchronize()
for dim, entities, tag, name in [
    (3, [1], 1, "body"), (3, [1], 2, "again"), (2, [1, 2], 1, "wall é/<&>"),
    (2, [2, 3], 7, ""), (1, [1], 1, "body"), (0, [1], 3, "tip"),
]:
    gmsh.model.addPhysicalGroup(dim, entities, tag)
    gmsh.model.setPhysicalName(dim, tag, name)
gmsh.model.mesh.setSize(gmsh.model.getEntities(0), 0.5)
gmsh.model.mesh.generate(3)

save("whole_1", MshFileVersion=1)
save("whole_4.0", MshFileVersion=4.0)
save("whole_4.0_parametric", MshFileVersion=4.0, SaveParametric=1)
for version in 2.2, 4.1:
    for binary in 0, 1:
        kind = {"MshFileVersion": version, "Binary": binary}
        save(f"whole_{version}_{binary}", **kind)
        save(f"whole_{version}_{binary}_all", SaveAll=1, **kind)
        save(f"whole_{version}_{binary}_parametric", SaveParametric=1, **kind)

add_views()
for version in 2.2, 4.1:
    for binary in 0, 1:
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.option.setNumber("Mesh.Binary", binary)
        for view in gmsh.view.getTags():
            gmsh.view.write(view, f"view_{version}_{binary}_{view}.msh")
for view in gmsh.view.getTags():
    gmsh.view.remove(view)

gmsh.option.setNumber("Mesh.PartitionCreateGhostCells", 1)
gmsh.model.mesh.partition(3)
for version in 2.2, 4.1:
    for binary in 0, 1:
        kind = {"MshFileVersion": version, "Binary": binary}
        save(f"joined_{version}_{binary}", **kind)
        save(f"split_{version}_{binary}", PartitionSplitMeshFiles=1, **kind)
