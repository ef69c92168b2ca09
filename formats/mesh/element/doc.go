// Package element holds the shape functions of every cell type, and what follows from them for a single cell.
//
// A cell is the image of a reference cell under x(ξ) = Σ N_a(ξ) x_a, where the x_a are its nodes and the shape function
// N_a is 1 at node a and 0 at the others. A field is interpolated by the same sum. [Of] gives the [Basis] of a type,
// and [Basis.Eval] the N_a with their derivatives. They are polynomials, but on a pyramid rational functions, and are
// those of Gmsh. On a face they are those of the face's own type ([Basis.Face]), so neighbours agree there.
//
// Polygons and polyhedra have no shape functions.
package element
