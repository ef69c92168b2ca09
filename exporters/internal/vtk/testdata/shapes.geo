// Three unit cubes: of hexahedra, of wedges, and of tetrahedra with pyramids on its base.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Rectangle(2) = {2, 0, 0, 1, 1};
Transfinite Surface{1};
Recombine Surface{1};
Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; }
Box(3) = {4, 0, 0, 1, 1, 1};
base() = Surface In BoundingBox{3.9, -0.1, -0.1, 5.1, 1.1, 0.1};
Transfinite Surface{base(0)};
Recombine Surface{base(0)};
Transfinite Curve{:} = 3;
Mesh.SecondOrderLinear = 1;
