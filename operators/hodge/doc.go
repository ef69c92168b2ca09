// Package hodge has the operators that need a metric: Laplacians with their spectra and boundary-value problems, the
// codifferential, and the Hodge decomposition.
//
// Lengths come from a mesh of edges, triangles or tetrahedra. Each fibre has the standard inner product, which the
// transports must preserve. There are two inner products of cochains.
//
// The Whitney metric converges as a mesh is refined. It carries the value on each face σ of a cell T to the fibre
// at the cell's origin, and integrates the Whitney forms W there:
//
//	⟨α, β⟩ = Σ_T Σ_{σ,τ ⊂ T} m_T(σ,τ) (U_{T₀σ₀} α[σ])ᴴ (U_{T₀τ₀} β[τ]),   m_T(σ,τ) = ∫_T ⟨W_σ, W_τ⟩.
//
// With M its matrix, δ = M⁻¹dᴴM and Δ = dδ + δd. It serves [Metric.Spectrum], [Metric.Delta], [Metric.Decompose]
// and [Metric.Harmonic]. On sections, [Laplacian] has a lumped mass instead.
//
// The barycentric star is diagonal, and so cheap to invert, but δd made with it does not converge. It serves
// [Metric.Star], [Metric.Inner] and [Metric.Codifferential].
package hodge
