// The unit cube, coarsely.
// gmsh convergence.geo -3 -o convergence.msh
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Physical Volume("cube") = {1};
Mesh.MeshSizeMin = 1;
