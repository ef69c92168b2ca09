// Package periodic glues the sides of a mesh, and takes bundles and cochains to the glued complex and back.
//
// The cover is the mesh as its file has it, and the quotient is the complex in which each side is one with its copy.
// [Match] reads which points are one, [Matching.Glue] makes the quotient, and [Descend] finds the transition
// functions of a bundle. TriangulatePeriodic and New of package discretize take these steps for a whole mesh.
package periodic
