// The unit sphere.
// gmsh monopole.geo -2 -o monopole.msh
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Physical Surface("sphere") = {1};
Mesh.MeshSizeMax = 0.13;
