// Package cohomology computes the cohomology of flat bundles on large complexes.
//
// H^k is the space of k-cochains α with dα = 0, less those of the form dβ. Its dimension
// comes from the ranks of d, a matrix with millions of rows whose entries carry rounding
// and integration errors. A rank is a decision that some number is zero, so the method
// removes all that it can without a decision, and decides only on the little that is left.
//
// # Method
//
// 1. Match (matching.go). The block of d between a simplex τ and a face σ is ±I or ± a
// transport, so it is always invertible, and the equation dα[τ] = 0 can be solved for α[σ].
// That removes both σ and τ and keeps the cohomology, as in discrete Morse theory. Pairs are
// taken breadth first, whenever τ has one face left, so each α[σ] depends only on earlier
// ones. This step reads only the complex. The simplices left over are called critical. On a
// mesh they are about as few as its Betti numbers, and on a ball there is one vertex.
//
// 2. Change the gauge (gauge.go). Frames are carried from one vertex along a spanning tree.
// Every transport is then the identity or a holonomy, whatever scale the given frames had.
//
// 3. Flow (flow.go). Put a value on one critical k-simplex, solve for the matched ones in
// order, and read d on the critical (k+1)-simplices. That is a column of the reduced d. Each
// entry is a sum of transports along paths, and keeps the size of its greatest term, which
// tells a sum that has cancelled from one that is merely small. Where transport stretches so
// unevenly that a direction would be lost, a pair is undone, and the flow is cut there.
//
// 4. Decide the ranks (echelon.go, singular.go). The reduced d is scaled by those sizes.
// Entries near 1 are safe pivots. What remains goes to singular values, which count as zero
// below ten times the error that the transports can add up to (reduction.go).
// [Cohomology.Gap] tells how clear that decision was.
//
// 5. Go back (classes.go). A vector in the kernel of the reduced d, extended along the
// pairs, is a cocycle of the whole complex. The other way round, subtracting a coboundary
// clears a cocycle on the matched simplices, and leaves its coordinates on the critical ones.
package cohomology
