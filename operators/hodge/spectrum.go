package hodge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/progress"
	"github.com/dvb/dvb/operators/internal/eigen"
)

// A Family is one of the three orthogonal kinds of form on a flat bundle. Δ keeps each to itself.
type Family string

// The families.
const (
	// Exact forms are dβ for some β, as gradients are.
	Exact Family = "exact"
	// Coexact forms are δγ for some γ, as curls are. The coexact 1-forms are the modes of a cavity.
	Coexact Family = "coexact"
	// Harmonic forms have d and δ both 0. There is one for each class of the cohomology.
	Harmonic Family = "harmonic"
)

// A Problem asks for the lowest eigenpairs of Δ.
type Problem struct {
	Degree, Count int
	// Family is empty for forms of any kind.
	Family Family
	// Fixed[k] lists k-simplices. Forms are 0 on them and on their faces, so their tangential part vanishes there.
	// Any other boundary is absolute: the normal parts of α and dα vanish.
	Fixed [][]int32
	// Definite takes [Metric.DefiniteLaplacian] for sections. The energy of other forms is never negative.
	Definite bool
}

// A Spectrum holds solutions of Δs = λs.
type Spectrum[T bundle.Number] struct {
	// Values has the eigenvalues in increasing order, each as often as its multiplicity.
	Values []float64
	// Sections has the eigenforms. They are orthonormal for the mass, which is that of [Metric.Inner] in degree 0
	// with no material. Each lies in one connected component, and its largest entry is real and positive.
	Sections []*bundle.Vector[T]
	// Residuals has ‖Δs − λs‖/(λ + Shift) over the free simplices, with λ measured from the least potential. Each is
	// at most 1e-8, unless rounding allows no less, as on slivers.
	Residuals []float64
	// Shift is the scale on which an eigenvalue near 0 is judged, about 1/diameter². Each component has its own,
	// and this is the least.
	Shift float64
	// Massless counts the simplices of the degree that lie in no top simplex. Sections are 0 there.
	Massless int
	// Harmonic counts the harmonic forms of the degree, if a family was chosen.
	Harmonic int
	// Dimension is that of the family, if one was chosen.
	Dimension int
	// Warning tells why that count may be wrong, or is empty.
	Warning string
	// Iterations is the most that a component took.
	Iterations int
}

// Spectrum returns the Count lowest eigenpairs of Δ = dδ + δd, or all if there are fewer. It fails if one does not
// converge. In degree 0 the mass is lumped, and with no family this is the spectrum of [Metric.Laplacian].
// The result does not depend on the number of threads.
func (m *Metric[T]) Spectrum(ctx context.Context, p Problem) (*Spectrum[T], error) {
	if err := errors.Join(m.checkDegree(p.Degree), m.checkFamily(p.Family)); err != nil {
		return nil, err
	}
	m, err := m.forDegree(p.Degree)
	if err != nil {
		return nil, err
	}
	fixed, err := m.closure(p.Fixed)
	if err != nil {
		return nil, err
	}
	switch {
	case p.Degree > 0 || p.Family != "":
		return m.formSpectrum(ctx, p, fixed, p.Degree == 0)
	case p.Definite:
		return m.DefiniteLaplacian().Spectrum(ctx, p.Count, marked(fixed[0]))
	}
	return m.Laplacian().Spectrum(ctx, p.Count, marked(fixed[0]))
}

func (m *Metric[T]) checkFamily(f Family) error {
	switch {
	case f == "":
		return nil
	case f != Exact && f != Coexact && f != Harmonic:
		return fmt.Errorf("there is no family %q; choose exact, coexact or harmonic", f)
	case slices.ContainsFunc(m.coefficients.Potential, func(v float64) bool { return v != 0 }):
		return errors.New("a potential mixes exact, coexact and harmonic forms, so no family can be chosen")
	}
	return m.checkFlat()
}

// closure marks the listed simplices and their faces.
func (m *Metric[T]) closure(lists [][]int32) ([][]bool, error) {
	marks := m.noMarks()
	for k, list := range lists {
		for _, i := range list {
			if i < 0 || int(i) >= m.Complex.Len(k) {
				return nil, fmt.Errorf("the fixed %d-simplex %d is not among the %d", k, i, m.Complex.Len(k))
			}
			marks[k][i] = true
		}
	}
	m.close(marks)
	return marks, nil
}

func marked(marks []bool) (list []int32) {
	for i, mark := range marks {
		if mark {
			list = append(list, int32(i))
		}
	}
	return list
}

func countFalse(marks []bool) (count int) {
	for _, mark := range marks {
		if !mark {
			count++
		}
	}
	return count
}

// A part is the eigenproblem on one connected component. Solved together, like components would make clusters
// as large as their number.
type part[T bundle.Number] interface {
	unknowns() int
	solve(ctx context.Context, count int, progress func(share float64)) (*findings[T], error)
}

// findings are the pairs of a part, with the values 1 + (λ − floor)/shift.
type findings[T bundle.Number] struct {
	*eigen.Pairs[T]
	shift float64
	// store writes one of the vectors into a cochain that is 0.
	store               func(*bundle.Vector[T], []T)
	harmonic, dimension int
	warning             string
}

// lowest solves every part, and merges their pairs.
func (m *Metric[T]) lowest(ctx context.Context, degree, count int, parts []part[T]) (*Spectrum[T], error) {
	if count < 1 {
		return nil, fmt.Errorf("the number of eigenpairs is %d, and must be positive", count)
	}
	found, err := solveParts(ctx, count, parts)
	if err != nil {
		return nil, err
	}
	type mode struct {
		value float64
		from  *findings[T]
		index int
	}
	var modes []mode
	s := &Spectrum[T]{Shift: math.Inf(1)}
	for _, f := range found {
		s.Shift, s.Iterations = min(s.Shift, f.shift), max(s.Iterations, f.Iterations)
		s.Harmonic, s.Warning = s.Harmonic+f.harmonic, cmp.Or(s.Warning, f.warning)
		s.Dimension += f.dimension
		for j, value := range f.Values {
			modes = append(modes, mode{m.floor + max(0, value-1)*f.shift, f, j})
		}
	}
	slices.SortStableFunc(modes, func(a, b mode) int { return cmp.Compare(a.value, b.value) })
	for _, mode := range modes[:min(count, len(modes))] {
		form, _ := bundle.NewVector(m.bundle, degree, nil)
		mode.from.store(form, mode.from.Vectors[mode.index])
		fixPhase(form.Values())
		s.Values, s.Sections = append(s.Values, mode.value), append(s.Sections, form)
		s.Residuals = append(s.Residuals, mode.from.Residuals[mode.index])
	}
	return s, nil
}

func solveParts[T bundle.Number](ctx context.Context, count int, parts []part[T]) ([]*findings[T], error) {
	total := 0
	for _, p := range parts {
		total += p.unknowns()
	}
	if err := eigen.CheckCount[T](count, total); err != nil {
		return nil, err
	}
	g := &gauge{meter: progress.Start(ctx, "eigenpairs", 100), total: total}
	defer g.meter.Done()
	found := make([]*findings[T], len(parts))
	return found, par.For(ctx, len(parts), 1, func(i, _ int) (err error) {
		report := g.follow(parts[i].unknowns())
		if found[i], err = parts[i].solve(ctx, min(count, total), report); err == nil {
			report(1)
		}
		return err
	})
}

// A gauge shows the progress of all parts as one percentage.
type gauge struct {
	mu          sync.Mutex
	meter       progress.Meter
	done, total int
}

// follow returns the function by which a part of the given size tells its share.
func (g *gauge) follow(size int) func(share float64) {
	counted := 0
	return func(share float64) {
		if !(share > 0) || size == 0 {
			return
		}
		g.mu.Lock()
		defer g.mu.Unlock()
		gain := max(0, int(min(share, 1)*float64(size))-counted)
		g.meter.Add(100*(g.done+gain)/g.total - 100*g.done/g.total)
		counted, g.done = counted+gain, g.done+gain
	}
}

// fixPhase makes the largest entry real and positive.
func fixPhase[T bundle.Number](values []T) {
	at, largest := 0, 0.0
	for i := range values {
		size := linalg.Norm(values[i : i+1])
		if size > largest {
			at, largest = i, size
		}
	}
	phase := linalg.Conj(values[at]) / linalg.From[T](largest)
	for i := range values {
		values[i] *= phase
	}
	values[at] = linalg.From[T](largest)
}
