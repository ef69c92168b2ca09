// A flat ring between the radii 1 and 2.
// gmsh ring.geo -2 -o ring.msh
SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 2};
Circle(2) = {0, 0, 0, 1};
Curve Loop(1) = {1};
Curve Loop(2) = {2};
Plane Surface(1) = {1, 2};
Physical Surface("ring") = {1};
Mesh.MeshSizeMax = 0.14;
