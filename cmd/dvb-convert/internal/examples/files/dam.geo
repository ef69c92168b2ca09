// The section of a gravity dam, 60 m high and 45 m wide, with water up to its crest at x < 0.
// The field "stress", in kPa, is Levy's solution for water of 10 kN/m^3 and concrete of 24 kN/m^3.
// gmsh dam.geo -parse_and_exit
Point(1) = {0, 0, 0, 3};
Point(2) = {45, 0, 0, 3};
Point(3) = {0, 60, 0, 3};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 1};
Curve Loop(1) = {1:3};
Plane Surface(1) = {1};
Physical Surface("concrete") = {1};
Mesh 2;

Plugin(NewView).NumComp = 9;
Plugin(NewView).Run;
Plugin(ModifyComponents).Expression0 = "-10 * (60 - y)";
Plugin(ModifyComponents).Expression1 = "10 * (4/3)^2 * x";
Plugin(ModifyComponents).Expression3 = "10 * (4/3)^2 * x";
Plugin(ModifyComponents).Expression4 = "(24 * 4/3 - 20 * (4/3)^3) * x + (10 * (4/3)^2 - 24) * (60 - y)";
Plugin(ModifyComponents).Run;
View[0].Name = "stress";
Save View[0] "dam.msh";
