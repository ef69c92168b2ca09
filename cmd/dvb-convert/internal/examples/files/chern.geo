// The Brillouin zone of a square lattice: x and y are the two components of the wave vector.
// gmsh chern.geo -2 -o chern.msh
Point(1) = {-Pi, -Pi, 0};
Extrude {2*Pi, 0, 0} { Point{1}; Layers{32}; }
Extrude {0, 2*Pi, 0} { Curve{1}; Layers{32}; }
Physical Surface("zone") = {5};
