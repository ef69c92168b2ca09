// The field of a current that runs along z, in a box that holds the flux. The permeability is 1.
Group { Inside = Region[1]; Rim = Region[2]; }
Constraint { { Name Held; Case { { Region Rim; Value 0; } } } }
FunctionSpace {
  { Name Potentials; Type Form1P;
    BasisFunction { { Name s; NameOfCoef c; Function BF_PerpendicularEdge; Support Inside; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint Held; } }
  }
}
Jacobian { { Name Plain; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name Rule; Case { { Type Gauss; Case { { GeoElement Triangle; NumberOfPoints 3; } } } } } }
Formulation {
  { Name Ampere; Type FemEquation;
    Quantity { { Name a; Type Local; NameOfSpace Potentials; } }
    Equation {
      Galerkin { [ Dof{d a}, {d a} ]; In Inside; Jacobian Plain; Integration Rule; }
      Galerkin { [ -Vector[0, 0, 1 + X[]], {a} ]; In Inside; Jacobian Plain; Integration Rule; }
    }
  }
}
Resolution {
  { Name Static; System { { Name A; NameOfFormulation Ampere; } } Operation { Generate[A]; Solve[A]; SaveSolution[A]; } }
}
PostProcessing {
  { Name Results; NameOfFormulation Ampere;
    Quantity {
      { Name a; Value { Term { [ CompZ[{a}] ]; In Inside; Jacobian Plain; } } }
      { Name b; Value { Term { [ {d a} ]; In Inside; Jacobian Plain; } } }
      { Name energy; Value { Integral { [ SquNorm[{d a}] / 2 ]; In Inside; Jacobian Plain; Integration Rule; } } }
    }
  }
}
PostOperation {
  { Name Fields; NameOfPostProcessing Results;
    Operation {
      Print[ a, OnElementsOf Inside, File "parsed.pos" ];
      Print[ b, OnElementsOf Inside, File > "parsed.pos" ];
      Print[ b, OnElementsOf Inside, Format Gmsh, File "listed.pos" ];
      Print[ energy[Inside], OnGlobal, Format Table, File "energy.txt" ];
    }
  }
}
