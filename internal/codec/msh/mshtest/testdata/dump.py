"""Print what Gmsh finds in each of the given files, as JSON."""
import json
import sys

import gmsh


def elements(dim=-1, entity=-1):
    for kind, tags, nodes in zip(*gmsh.model.mesh.getElements(dim, entity)):
        for tag, row in zip(tags, nodes.reshape(len(tags), -1)):
            yield {"Tag": int(tag), "Type": int(kind), "Nodes": row.tolist()}


def groups():
    for dim, tag in gmsh.model.getPhysicalGroups():
        entities = gmsh.model.getEntitiesForPhysicalGroup(dim, tag)
        yield {
            "Dimension": dim,
            "Tag": tag,
            "Name": gmsh.model.getPhysicalName(dim, tag),
            "Elements": [e for x in entities for e in elements(dim, x)],
        }


def views():
    for view in gmsh.view.getTags():
        option = f"View[{gmsh.view.getIndex(view)}]"
        for step in range(int(gmsh.option.getNumber(option + ".NbTimeStep"))):
            kind, tags, data, time, _ = gmsh.view.getModelData(view, step)
            yield {
                "Name": gmsh.option.getString(option + ".Name"),
                "Kind": kind,
                "Step": step,
                "Time": time,
                "Values": {int(t): list(v) for t, v in zip(tags, data)},
            }


def dump(path):
    gmsh.clear()
    gmsh.logger.start()
    gmsh.open(path)
    log = gmsh.logger.get()
    gmsh.logger.stop()
    tags, points, _ = gmsh.model.mesh.getNodes()
    return {
        "Complaints": [x for x in log if x.startswith(("Error", "Warning"))],
        "Nodes": dict(zip(tags.tolist(), points.reshape(-1, 3).tolist())),
        "Elements": list(elements()),
        "Groups": list(groups()),
        "Views": list(views()),
    }


gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
print(json.dumps([dump(path) for path in sys.argv[1:]]))
