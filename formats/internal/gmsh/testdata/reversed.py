"""Have Gmsh save cells of every shape, in groups that hold them reversed."""
import os
import sys

import gmsh

GEO = """
Point(1) = {0, 0, 0, 1}; Point(2) = {1, 0, 0, 1};
Line(1) = {1, 2};
quads[] = Extrude{0, 1, 0}{Curve{1}; Layers{1}; Recombine;};
triangles[] = Extrude{0, 1, 0}{Curve{quads[0]}; Layers{1};};
Extrude{0, 0, 1}{Surface{quads[1], triangles[1]}; Layers{1}; Recombine;}
Extrude{0, 0, -1}{Surface{quads[1]};}
Physical Curve(1) = {-1};
Physical Surface(2) = {-quads[1], -triangles[1]};
Physical Volume(3) = {-1, -2, -3};
"""

os.chdir(sys.argv[1])
with open("model.geo", "w") as file:
    file.write(GEO)
gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.open("model.geo")
gmsh.model.mesh.generate(3)
for order, incomplete in (1, 0), (2, 1), (2, 0), (3, 0):
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", incomplete)
    gmsh.model.mesh.setOrder(1)
    gmsh.model.mesh.setOrder(order)
    for version in 4.1, 2.2:
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.write(f"{order}{incomplete}_{version}.msh")
