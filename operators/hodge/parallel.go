package hodge

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// mostImbalance is the share of a load that may lie along the kernel. Quadrature
// explains so much, and so does a polygon that stands for a curved boundary.
const mostImbalance = 0.01

// parallelSections returns a basis over the reals of the sections with U_ij s_j = s_i on every edge of the component.
//
// Such a section is s_v = P_v z, where P is the transport from the root along a tree, and z is in the kernel
// of Σ DᴴD with D = U_ij P_j − P_i.
func (s *subproblem[T]) parallelSections() (sections [][]T) {
	r, b, vertices := s.metric.bundle.Rank(), realSize[T](s.metric.bundle.Rank()), s.vertices()
	carried, reached := make([]T, len(vertices)*r*r), 1
	linalg.Identity(r, carried)
	toward, image, gram, term := make([]T, r*r), make([]T, r*r), make([]T, r*r), make([]T, r*r)
	edges := 0
	for i, v := range vertices {
		for _, u := range s.around(v) {
			copy(toward, s.block(s.transports, int(u.edge)))
			if !u.reversed {
				linalg.Adjoint(r, r, toward, s.block(s.transports, int(u.edge)))
			}
			linalg.Mul(r, image, toward, s.block(carried, i))
			// The vertices are in the order in which this very search reaches them.
			j := int(s.place[u.vertex]) - s.first
			if j == reached {
				copy(s.block(carried, j), image)
				reached++
				continue
			}
			linalg.AddScaled(image, -1, s.block(carried, j))
			linalg.Adjoint(r, r, toward, image)
			linalg.Mul(r, term, toward, image)
			linalg.AddScaled(gram, 1, term)
			edges++
		}
	}
	mean := mat.NewSymDense(b, nil)
	for p := range b {
		for q := range p + 1 {
			mean.SetSym(p, q, realEntry(r, gram, p, q)/float64(max(1, edges)))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(mean, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values, defect := eigen.Values(nil), 100*s.metric.tol
	for j, value := range values {
		if value > max(defect*defect, 100*epsilon*slices.Max(values)) {
			break
		}
		z, section := make([]T, r), make([]T, len(vertices)*r)
		mat.Col(linalg.Floats(z), j, &vectors)
		linalg.MulRect(len(vertices)*r, r, 1, section, carried, z)
		sections = append(sections, section)
	}
	return sections
}

// pin adds a spring along the kernel at the root. That makes the system regular, and a balanced load leaves it slack.
func (s *subproblem[T]) pin() {
	b := s.system.Block
	_, first := s.system.Matrix.Row(0)
	stiffness := first[0]
	for _, section := range s.kernel {
		z := linalg.Floats(section)[:b]
		for p := range b {
			_, values := s.system.Matrix.Row(p)
			linalg.AddScaled(values[:b], stiffness*z[p], z)
		}
	}
}

// balance takes the part along the kernel out of the load, and returns its share. It fails if that is too large.
func (s *subproblem[T]) balance(load *bundle.Vector[T]) (share float64, err error) {
	if s.kernel == nil {
		return 0, nil
	}
	gross := 0.0
	for _, v := range s.vertices() {
		gross += linalg.Norm(load.At(int(v)))
	}
	net := s.removeKernel(load, func(int32) float64 { return 1 }, func(v int32) float64 { return s.mass[v] })
	if net > mostImbalance*gross {
		return 0, fmt.Errorf("the problem has no solution: nothing is fixed on the piece that holds %s, and it has no "+
			"potential, so its sources and loads must balance; but they come to %.6g, out of %.6g in all",
			s.metric.Describe(0, int(s.vertices()[0])), net, gross)
	}
	if net == 0 {
		return 0, nil
	}
	return net / gross, nil
}

// makeLeast makes the section orthogonal to the kernel, for the mass.
func (s *subproblem[T]) makeLeast(section *bundle.Vector[T]) {
	s.removeKernel(section, func(v int32) float64 { return s.mass[v] }, func(int32) float64 { return 1 })
}

// removeKernel subtracts a multiple of spread·z from x, for each z of the kernel, so that Σ weight·zᴴx = 0.
// It returns the norm of what those sums were.
func (s *subproblem[T]) removeKernel(x *bundle.Vector[T], weight, spread func(v int32) float64) (net float64) {
	r := s.metric.bundle.Rank()
	for _, z := range s.kernel {
		var sum, total float64
		for i, v := range s.vertices() {
			sum += weight(v) * realDot(x.At(int(v)), z[i*r:])
			total += weight(v) * spread(v)
		}
		for i, v := range s.vertices() {
			linalg.AddScaled(x.At(int(v)), -sum/total*spread(v), z[i*r:])
		}
		net = math.Hypot(net, sum)
	}
	return net
}
