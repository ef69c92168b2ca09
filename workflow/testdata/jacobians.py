"""Prints as JSON the least Jacobian over the greatest in each cell of a .msh, by AnalyseMeshQuality."""
import json
import sys

import gmsh

gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.open(sys.argv[1])
for option in ("JacobianDeterminant", "CreateView"):
    gmsh.plugin.setNumber("AnalyseMeshQuality", option, 1)
gmsh.plugin.run("AnalyseMeshQuality")
_, tags, values, _, _ = gmsh.view.getModelData(gmsh.view.getTags()[-1], 0)
print(json.dumps([float(value[0]) for _, value in sorted(zip(tags, values), key=lambda pair: pair[0])]))
