package periodic

import (
	"errors"
	"fmt"

	"github.com/dvb/dvb/internal/linalg"
)

// plainMaps returns, for each vertex of a side, the map that identifies its fibre with that at its copy as they are.
// Without frames that is the identity. With frames E it is E′†VE, where V is what the side does to the space in which
// the fibres lie. Tangent vectors turn with the side.
func (w *transitionFinder[T]) plainMaps(s side) (map[int32][]T, error) {
	n, frames := w.e.Frames()
	if frames == nil {
		same := identityMatrix[T](w.r)
		if w.Tangent && w.r <= 3 && !s.IsTranslation() {
			for i := range same {
				same[i] = linalg.From[T](s.Linear[3*(i/w.r)+i%w.r])
			}
		}
		maps := map[int32][]T{}
		for _, pair := range s.pairs[0] {
			maps[pair[0]] = same
		}
		return maps, nil
	}
	if hasTangentFrames(w.e) {
		return w.overlaps(s, linalg.Promote[T](s.Linear[:]))
	}
	maps, unlike := w.overlaps(s, identityMatrix[T](n))
	if unlike == nil {
		return maps, nil
	}
	if phased, err := w.overlaps(s, w.phases(s)); err == nil {
		w.Note(errors.New("the fibres are periodic only up to a phase in each component, " +
			"so a holonomy across the sides is that of the gauge in which component 0 is periodic"))
		return phased, nil
	}
	// The fibres may still be alike up to a unitary matrix, which transport finds. If they are not, it fails to close.
	w.fibreMismatch = unlike
	for v := range maps {
		maps[v] = identityMatrix[T](w.r)
	}
	return maps, nil
}

// overlaps returns E′†VE for each vertex of a side, and an error if V does not take some fibre to its copy.
func (w *transitionFinder[T]) overlaps(s side, v []T) (map[int32][]T, error) {
	n, frames := w.e.Frames()
	frame := func(c int32) []T { return frames[int(c)*n*w.r:][:n*w.r] }
	moved, within := make([]T, n*w.r), make([]T, n*w.r)
	adjoint, gram, overlap := make([]T, n*w.r), make([]T, w.r*w.r), make([]T, w.r*w.r)
	maps := map[int32][]T{}
	worst, gap := [2]int32{}, 0.0
	for _, pair := range s.pairs[0] {
		linalg.MulRect(n, n, w.r, moved, v, frame(pair[0]))
		linalg.Adjoint(n, w.r, adjoint, frame(pair[1]))
		linalg.MulRect(w.r, n, w.r, overlap, adjoint, moved)
		// A gauge may have left the frames skew.
		linalg.MulRect(w.r, n, w.r, gram, adjoint, frame(pair[1]))
		maps[pair[0]] = w.times(w.inverse(gram), overlap)
		linalg.MulRect(n, w.r, w.r, within, frame(pair[1]), maps[pair[0]])
		distance := linalg.Distance(moved, within) / linalg.Norm(moved)
		if distance > gap {
			worst, gap = pair, distance
		}
	}
	if gap <= w.Slack {
		return maps, nil
	}
	return maps, fmt.Errorf("the connection is not periodic: its fibres at %s and at %s differ by %.2g",
		w.Cover.Describe(0, int(worst[0])), w.Cover.Describe(0, int(worst[1])), gap)
}

// phases returns the diagonal unitary V for which P′ = VPV† along a side, if there is one, where P = EE†. That is how
// a Bloch Hamiltonian changes across its zone when its orbitals lie at different places in the cell.
func (w *transitionFinder[T]) phases(s side) []T {
	n, frames := w.e.Frames()
	projector := func(c int32) []T {
		frame, adjoint, p := frames[int(c)*n*w.r:], make([]T, n*w.r), make([]T, n*n)
		linalg.Adjoint(n, w.r, adjoint, frame)
		linalg.MulRect(n, w.r, n, p, frame, adjoint)
		return p
	}
	// ratio_ab = Σ P′_ab P̄_ab has the phase of V_a V̄_b.
	ratio := make([]T, n*n)
	for _, pair := range s.pairs[0] {
		original, copied := projector(pair[0]), projector(pair[1])
		for i := range ratio {
			ratio[i] += copied[i] * linalg.Conj(original[i])
		}
	}
	// Each component takes its phase from the one to which it is tied most strongly, among those that have one.
	v := make([]T, n*n)
	phase := func(a int) *T { return &v[a*n+a] }
	for range n {
		next, value, strongest := -1, T(1), 1e-20
		for a := range n {
			if *phase(a) != 0 {
				continue
			}
			if next < 0 {
				next = a
			}
			for b := range n {
				tie := linalg.Abs(ratio[a*n+b])
				if *phase(b) != 0 && tie > strongest {
					next, value, strongest = a, *phase(b)*ratio[a*n+b]/linalg.From[T](tie), tie
				}
			}
		}
		*phase(next) = value
	}
	return v
}
