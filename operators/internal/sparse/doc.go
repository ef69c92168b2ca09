// Package sparse solves Ax = b for the symmetric matrices that come from meshes. Every routine takes eight
// right-hand sides at once, so that each entry of A is fetched once for eight products. No result depends on the
// number of threads. There are four methods, and all are a [Solver].
//
// Factorisation is exact. Eliminating an unknown couples all its neighbours, so the order matters. Nested
// dissection (dissect.go, cover.go) cuts the mesh in two by a thin separator, cuts each half again, and eliminates
// every separator after the parts that it separates. That gives a tree. The multifrontal method (cholesky.go) walks
// it from the leaves: each node gathers its rows and what its children left over into one dense matrix, the front,
// eliminates its own unknowns, and hands the rest to its parent. A solve (substitute.go) walks up the tree and down
// again. The factor has about n log n entries on a surface, but n^(4/3) in a volume.
//
// Multigrid is rough, and costs O(n). A few Gauss–Seidel sweeps remove the part of the error that oscillates. What
// is left is smooth, so a smaller system can describe it. Its unknowns are aggregates of neighbouring vertices
// (aggregate.go), over which a value is spread by parallel transport and then smoothed once. The smaller system
// is treated in the same way, until one is cheap to factorise (multigrid.go).
//
// Auxiliary spaces (cycle.go) carry that over to unknowns on edges and faces, where the error that sweeps leave
// is not smooth. It is the sum of a smooth vector field and a derivative, and each of those is a problem on
// simplices of lower dimension, with a solver of its own. The method is Hiptmair and Xu's.
//
// Conjugate gradients (conjugate.go) make any rough solver accurate.
package sparse
