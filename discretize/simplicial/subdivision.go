package simplicial

import (
	"fmt"
	"iter"
	"math"
	"slices"
)

// A Subdivision is the barycentric subdivision sd X of a complex X. Its vertices are
// the centres c(σ) of the simplices of X, in order of decreasing dimension, and its
// simplices are the flags σ ≻ τ ≻ …, which therefore start at their largest simplex.
type Subdivision struct {
	base, complex *Complex
	// first[k] is the centre of k-simplex 0.
	first []int32
}

// Subdivide returns sd x, which has (k+1)! k-simplices inside each k-simplex of x.
// It fails if their tables would outgrow 32-bit indices.
func Subdivide(x *Complex) (*Subdivision, error) {
	if !x.made() {
		return nil, errNoComplex
	}
	for k, n := range subdividedCounts(x) {
		if n*float64(k+1) >= math.MaxInt32 {
			return nil, fmt.Errorf("in the subdivision, %w", errTooMany(k))
		}
	}
	s, vertices := &Subdivision{base: x, first: make([]int32, x.Dim()+1)}, 0
	for k := x.Dim(); k >= 0; k-- {
		s.first[k], vertices = int32(vertices), vertices+x.Len(k)
	}
	rows := make([][]int32, x.Dim()+1)
	for m := 1; m <= x.Dim(); m++ {
		for i := range x.Len(m) {
			for j := range m + 1 {
				s.descend(Cube{m, i, 1 << j}, make([]int32, 0, m+1), 1, func(flag []int32, _ int) bool {
					rows[m] = append(rows[m], flag...)
					return true
				})
			}
		}
	}
	var err error
	if s.complex, _, err = New(vertices, rows); err != nil {
		return nil, err
	}
	return s, nil
}

// subdividedCounts returns the number of k-simplices of sd x. Those inside an
// m-simplex correspond to the maps of its m+1 vertices onto k+1 things.
func subdividedCounts(x *Complex) []float64 {
	counts, onto := make([]float64, x.Dim()+1), make([]float64, x.Dim()+2)
	onto[0] = 1
	for m := range counts {
		for k := m; k >= 0; k-- {
			onto[k+1] = float64(k+1) * (onto[k+1] + onto[k])
			counts[k] += float64(x.Len(m)) * onto[k+1]
		}
		onto[0] = 0
	}
	return counts
}

// descend extends flag from σ down to ρ in every way, and multiplies sign by the incidences.
func (s *Subdivision) descend(c Cube, flag []int32, sign int, yield func(flag []int32, sign int) bool) bool {
	flag = append(flag, s.Centre(c.M, c.Sigma))
	if c.Dim() == 0 {
		return yield(flag, sign)
	}
	for j := range c.Omitted() {
		outer, _ := s.base.CubeFacets(c, j)
		if !s.descend(outer, flag, sign*parity(j), yield) {
			return false
		}
	}
	return true
}

// parity returns (−1)^i.
func parity(i int) int { return 1 - 2*(i&1) }

// Base returns X.
func (s *Subdivision) Base() *Complex {
	if s == nil {
		return nil
	}
	return s.base
}

// Complex returns sd X.
func (s *Subdivision) Complex() *Complex {
	if s == nil {
		return nil
	}
	return s.complex
}

// Centre returns the vertex of sd X that stands for k-simplex i of X.
func (s *Subdivision) Centre(k, i int) int32 { return s.first[k] + int32(i) }

// Flags yields the l! simplices of sd X that make up an l-cube, each with its orientation
// in the cube: (−1)^{kl} times the product of the incidences along the flag, where
// k = dim ρ. For a vertex ρ, that is also its orientation in σ.
func (s *Subdivision) Flags(c Cube) iter.Seq2[int, int] {
	return func(yield func(simplex, sign int) bool) {
		s.descend(c, make([]int32, 0, c.Dim()+1), parity(c.K()*c.Dim()), func(flag []int32, sign int) bool {
			i, _ := s.complex.find(flag)
			return yield(i, sign)
		})
	}
}

// Origins returns the map from sd X to X that sends c(σ) to the origin of σ.
func (s *Subdivision) Origins() *Map {
	origins := make([]int32, s.complex.Len(0))
	for k := range s.first {
		for i := range s.base.Len(k) {
			origins[s.Centre(k, i)] = s.base.Simplex(k, i)[0]
		}
	}
	f, _ := NewMap(s.complex, s.base, origins) // no face starts before its simplex does
	return f
}

// Map returns sd f, which sends c(σ) to c(f(σ)), for the simplicial map f that sends
// vertex v of X to vertex vertices[v] of the base of target. f need not preserve order; sd f does.
func (s *Subdivision) Map(target *Subdivision, vertices []int32) (*Map, error) {
	if err := checkVertexMap(s.Base(), target.Base(), vertices); err != nil {
		return nil, err
	}
	centres := make([]int32, s.complex.Len(0))
	var image []int32
	for k := range s.first {
		for i := range s.base.Len(k) {
			image = image[:0]
			for _, v := range s.base.Simplex(k, i) {
				if !slices.Contains(image, vertices[v]) {
					image = append(image, vertices[v])
				}
			}
			j, sign := target.base.Index(image...)
			if sign == 0 {
				return nil, errNotSimplicial(s.base.Simplex(k, i), image)
			}
			centres[s.Centre(k, i)] = target.Centre(len(image)-1, j)
		}
	}
	return NewMap(s.complex, target.complex, centres)
}
