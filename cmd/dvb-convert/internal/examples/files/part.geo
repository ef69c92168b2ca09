// A bearing housing, in mm: a base with four bolt holes and a bored boss, with every edge rounded.
// gmsh part.geo -2 -format stl -bin -o part.stl
SetFactory("OpenCASCADE");

Rectangle(1) = {-58, -42, 0, 116, 84, 20};
Extrude {0, 0, 13} { Surface{1}; }
Cylinder(2) = {0, 0, 0, 0, 0, 32, 21};
BooleanUnion(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };

Cylinder(4) = {0, 0, -1, 0, 0, 50, 10};
For i In {0:3}
  Cylinder(5 + i) = {38 * (1 - 2 * (i % 2)), 22 * (1 - 2 * Floor(i / 2)), -1, 0, 0, 20, 8};
EndFor
BooleanDifference(9) = { Volume{3}; Delete; }{ Volume{4:8}; Delete; };

edges() = {};
heights() = {0, 13, 32};
For i In {0:2}
  edges() += Curve In BoundingBox {-99, -99, heights(i) - 1, 99, 99, heights(i) + 1};
EndFor
Fillet {9}{edges()}{5}

Mesh.MeshSizeMax = 3.05;
