// Package eigen finds the lowest eigenpairs of Ax = νMx, for sparse Hermitian A and M, by Knyazev's locally optimal
// block preconditioned conjugate gradient method (LOBPCG).
//
// The lowest eigenvectors minimise the Rayleigh quotient xᴴAx/xᴴMx. The method keeps a block x of guesses, a few
// more than are wanted, and repeats three things (step.go):
//
//  1. It takes the residuals r = Ax − νMx, which are the gradients of the quotient (residual.go).
//  2. It turns them into corrections w ≈ A⁻¹r, with a solver from package sparse.
//  3. It replaces x by the best vectors in the span of x, w and the previous step p. That is the Rayleigh–Ritz
//     method: the same problem, small and dense, for the Gram matrices of that basis (panel.go, ritz.go and
//     hermitian.go).
//
// Each step gains a factor that depends on the gap between a wanted eigenvalue and the earliest one beyond the
// block, and not on the size of the mesh. A cluster that reaches past the block closes that gap. Then the solver is
// rebuilt for A − σM with σ just below the cluster, which spreads it out, or the block grows (hasten.go).
// A small problem is solved densely instead (whole.go).
//
// A complex matrix is given in real form, with the block [a −b; b a] for the entry a + ib.
// No result depends on the number of threads.
package eigen
