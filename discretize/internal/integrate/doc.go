// Package integrate computes parallel transports and covariant integrals on simplices.
//
// A caller describes the simplices as a [Domain], whose [Chart] turns barycentric
// coordinates into points, tangents and values of fields. The package knows no mesh.
//
// # Transports
//
// The transport along an edge solves P′ = P·A(γ′). A sixth-order Magnus step gives it as one
// exponential, which keeps a rotation a rotation (magnus.go). An edge is done in one step and in two
// half steps. Where these differ by more than the tolerance, each half is treated in the same way.
// A connection that has a closed form on segments skips all this, and follows a curved edge by
// extrapolating from chords (path.go).
//
// # Forms
//
// The value of a form at a point is carried to the origin of its simplex along the straight
// ray between them. So a simplex is seen as a fan of rays, from the origin to the opposite face.
// Along one ray, the integral so far obeys a linear differential equation, which is solved at
// the nodes of a quadrature rule, without ever forming P (sweep.go). The same rule, on the
// opposite face, sums the rays (rule.go).
//
// Each simplex is done twice, by a Gauss rule and by a Lobatto rule of the same degree (form.go).
// Their errors have opposite signs, so their distance bounds both. Lobatto nodes include the
// ends, so a kink near one is not missed. A simplex on which they disagree moves on:
//
//  1. It is let go if the distance is only the rounding of terms that cancel.
//  2. It climbs a ladder of rules with more nodes.
//  3. Each variable is halved where it needs to be, within a budget of points (bisect.go).
//     The tolerance is tightened in stages, so that there is an answer when the budget ends.
//  4. What still falls short is counted in [Misses].
//
// # Jumps
//
// Halving closes in on a jump slowly. But a formula tells where it can jump or kink: at the zeros
// of its switches, such as a − b for a < b. A flat simplex in which a switch may vanish (probe.go) is
// cut along those zeros (roots.go, meeting.go), and each part gets smooth rules (sections.go). That takes
// the place of the ladder wherever values need no transport, as for a scalar form.
//
// # Lanes
//
// All arithmetic runs on sixteen rays at once, one in each lane. They belong to sixteen
// simplices, or in bisection to one. No lane reads another, so the result on a simplex does
// not depend on its neighbours in the list, on the number of threads, or on how a mesh is split.
package integrate
