"""Print Gmsh's reference nodes by element type number, as JSON."""
import json

import gmsh
import numpy as np

gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
nodes = {}
for number in range(1, 141):
    try:
        name, _, order, n, local, _ = gmsh.model.mesh.getElementProperties(
            number)
    except Exception:
        continue
    if n == 0 or order == 0 and name != "Point":
        continue
    points = np.zeros((n, 3))
    local = local.reshape(n, -1)
    points[:, :local.shape[1]] = local
    # Axes that run from -1 to 1 are moved to run from 0 to 1.
    wide = points.min(axis=0) < 0
    points[:, wide] = (points[:, wide] + 1) / 2
    nodes[number] = points.ravel().tolist()

# The API does not describe wedges above order 2, so a straight one is meshed.
geo = gmsh.model.geo
for x, y in (0, 0), (1, 0), (0, 1):
    geo.addPoint(x, y, 0)
sides = [geo.addLine(i + 1, (i + 1) % 3 + 1) for i in range(3)]
for side in sides:
    geo.mesh.setTransfiniteCurve(side, 2)
base = geo.addPlaneSurface([geo.addCurveLoop(sides)])
geo.mesh.setTransfiniteSurface(base)
geo.extrude([(2, base)], 0, 0, 1, [1], recombine=True)
geo.synchronize()
gmsh.option.setNumber("Mesh.SecondOrderLinear", 1)
gmsh.model.mesh.generate(3)
for incomplete in 0, 1:
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", incomplete)
    for order in range(3, 10):
        gmsh.model.mesh.setOrder(1)
        gmsh.model.mesh.setOrder(order)
        (number,), _, (tags,) = gmsh.model.mesh.getElements(3)
        x = np.array([gmsh.model.mesh.getNode(tag)[0] for tag in tags])
        local = (x - x[0]) @ np.linalg.inv(x[1:4] - x[0])
        nodes[int(number)] = local.ravel().tolist()
print(json.dumps(nodes))
