package surface

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/internal/par"
)

// Around a vertex, the surface is the graph of a height over a first guess at the tangent plane. A cubic through the
// vertex is fitted to the heights of its neighbours by least squares. Its slope gives the normal to third order in
// the size of the cells, and its second derivatives give the shape operator to second order.
//
// Two rings of neighbours are enough inside a mesh. At a boundary they lie in three rows, which cannot fix a cubic,
// so further rings are added. Where none will do, as on a cylinder with only two rows of vertices, a penalty on the
// higher terms keeps at 0 those that the points leave open.
const (
	cubicTerms = 9
	// fewestPoints and mostRings bound the neighbours.
	fewestPoints, mostRings = 12, 4
	// busiest is the most corners of a sector that rings pass through. The hub of a large fan would make all
	// of its rim neighbours of each other.
	busiest = 64
	// steepest is the least cosine between a triangle and the tangent plane, beyond the first ring.
	steepest = 0.3
	// leastNovelty is the part of a term's sum of squares that the earlier terms must leave unexplained.
	leastNovelty = 1e-3
)

// penalties weigh the squares of the coefficients, for each point, in the order of [monomials].
var penalties = [cubicTerms]float64{0, 0, 1e-4, 5e-5, 1e-4, 3e-2, 1e-2, 1e-2, 3e-2}

func monomials(u, v float64) [cubicTerms]float64 {
	return [...]float64{u, v, u * u, u * v, v * v, u * u * u, u * u * v, u * v * v, v * v * v}
}

// A jet is the surface at one sector, to second order.
type jet struct {
	normal r3.Vec
	// du and dv are the gradients of two coordinates, and second is the second fundamental form in those.
	du, dv r3.Vec
	second [3]float64
	// angle is the sum of the sector's angles.
	angle float64
}

// shape returns the derivative of the normal along a, which is a itself on the unit sphere's outer side.
// A vector that leans out of the tangent plane counts by its part in it.
func (j *jet) shape(a r3.Vec) r3.Vec {
	tangent := func(v r3.Vec) r3.Vec { return r3.Sub(v, r3.Scale(r3.Dot(v, j.normal), j.normal)) }
	du, dv := tangent(j.du), tangent(j.dv)
	u, v := r3.Dot(a, du), r3.Dot(a, dv)
	return r3.Add(r3.Scale(j.second[0]*u+j.second[1]*v, du), r3.Scale(j.second[1]*u+j.second[2]*v, dv))
}

func (f *fitting) fitAll(ctx context.Context) error {
	f.jets = make([]jet, len(f.vertex))
	return par.Workers(ctx, len(f.jets), 1<<9, func() func(lo, hi int) error {
		s := &stencil{fitting: f, visitor: make([]int32, len(f.jets))}
		return func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				f.jets[i] = s.fit(int32(i))
			}
			return nil
		}
	})
}

// A stencil gathers the neighbours of one sector after another.
type stencil struct {
	*fitting
	// near starts with the centre. Its entries from outer on are the last ring.
	near  []neighbour
	outer int
	// visitor has, for each sector, one more than the last centre that reached it.
	visitor []int32
	guess   plane

	gram         [cubicTerms * cubicTerms]float64
	coefficients [cubicTerms]float64
}

// A neighbour is a sector, with its place and the turn of its star as seen from the centre.
type neighbour struct {
	sector int32
	offset r3.Vec
	turn   *rotation
}

func (f *fitting) cornersOf(sector int32) []int32 {
	return f.corners[f.first[sector]:f.first[sector+1]]
}

func (s *stencil) fit(centre int32) jet {
	// The guess weighs each triangle by its angle.
	var rough jet
	for _, c := range s.cornersOf(centre) {
		angle := cornerAngles(unitSides(s.t, int(c/3)))[c%3]
		normal := s.turn(c).inverse().apply(s.normals[c/3])
		rough.normal = r3.Add(rough.normal, r3.Scale(float64(s.hands[c])*max(angle, thinnest), normal))
		rough.angle += max(angle, thinnest)
	}
	rough.normal = unitOr(rough.normal, r3.Vec{Z: 1})
	s.guess = planeAcross(rough.normal)
	s.near, s.outer, s.visitor[centre] = append(s.near[:0], neighbour{sector: centre}), 0, centre+1

	fitted, ok := rough, false
	s.addRing()
	for ring := 2; ring <= mostRings && !ok; ring++ {
		s.addRing()
		if len(s.near) > fewestPoints {
			fitted, ok = s.solve(0)
		}
	}
	if !ok {
		fitted, ok = s.solve(1)
	}
	// A fit that leans far from the triangles has met points that lie on no smooth graph.
	if !ok || r3.Dot(fitted.normal, rough.normal) < math.Sqrt2/2 {
		return rough
	}
	fitted.angle = rough.angle
	return fitted
}

func (s *stencil) addRing() {
	ring, mark := s.near[s.outer:], s.near[0].sector+1
	isFirst := s.outer == 0
	s.outer = len(s.near)
	for _, from := range ring {
		corners := s.cornersOf(from.sector)
		if !isFirst && len(corners) > busiest {
			continue
		}
		for _, c := range corners {
			toCentre := from.turn.after(s.turn(c).inverse())
			if !isFirst && math.Abs(r3.Dot(toCentre.apply(s.normals[c/3]), s.guess.normal)) < steepest {
				continue
			}
			for _, other := range facedEnds(c) {
				sector := s.sector[other]
				if s.visitor[sector] == mark {
					continue
				}
				s.visitor[sector] = mark
				p := s.t.corners(2, int(c/3))
				step := toCentre.apply(r3.Sub(vector(p[other%3]), vector(p[c%3])))
				s.near = append(s.near, neighbour{sector, r3.Add(from.offset, step), toCentre.after(s.turn(other))})
			}
		}
	}
}

// coordinates returns the gradients of two coordinates on the guessed plane in which the neighbours have the second
// moments of a round patch, and the size of the patch. So stretched cells are fitted as well as any.
func (s *stencil) coordinates() (du, dv r3.Vec, size float64, ok bool) {
	for _, p := range s.near {
		size = max(size, math.Abs(p.offset.X), math.Abs(p.offset.Y), math.Abs(p.offset.Z))
	}
	var xx, xy, yy float64
	count := float64(len(s.near) - 1)
	for _, p := range s.near {
		x, y := r3.Dot(p.offset, s.guess.e1)/size, r3.Dot(p.offset, s.guess.e2)/size
		xx, xy, yy = xx+x*x/count, xy+x*y/count, yy+y*y/count
	}
	rest := yy - xy*xy/xx
	if !(min(xx, rest) > thinnest*thinnest) {
		return du, dv, size, false
	}
	du = r3.Scale(1/math.Sqrt(xx)/size, s.guess.e1)
	dv = r3.Scale(1/math.Sqrt(rest)/size, r3.Sub(s.guess.e2, r3.Scale(xy/xx, s.guess.e1)))
	return du, dv, size, true
}

// solve fits the cubic by its normal equations, with the penalties times weight. With none, it fails unless
// the points fix every term well.
func (s *stencil) solve(weight float64) (j jet, ok bool) {
	const n = cubicTerms
	var size float64
	if j.du, j.dv, size, ok = s.coordinates(); !ok {
		return j, false
	}
	clear(s.gram[:])
	clear(s.coefficients[:])
	for _, p := range s.near[1:] {
		u, v := r3.Dot(p.offset, j.du), r3.Dot(p.offset, j.dv)
		// Near points count more, since the terms that the cubic lacks are smaller there.
		terms, nearness := monomials(u, v), 9/((1+u*u+v*v)*(1+u*u+v*v))
		height := r3.Dot(p.offset, s.guess.normal) / size
		for a, term := range terms {
			s.coefficients[a] += nearness * term * height
			for b := a; b < n; b++ {
				s.gram[a*n+b] += nearness * term * terms[b]
			}
		}
	}
	var squares [n]float64
	for a := range n {
		squares[a] = s.gram[a*n+a]
		s.gram[a*n+a] += weight * penalties[a] * float64(len(s.near)-1)
	}
	factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: s.gram[:]})
	for a := 0; a < n && ok && weight == 0; a++ {
		pivot := s.gram[a*n+a]
		ok = pivot*pivot > leastNovelty*max(squares[a], 1)
	}
	if !ok {
		return j, false
	}
	lapack64.Potrs(factor, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: s.coefficients[:]})

	c := &s.coefficients
	slope := r3.Add(r3.Scale(size*c[0], j.du), r3.Scale(size*c[1], j.dv))
	stretch := math.Sqrt(1 + r3.Norm2(slope))
	j.normal = r3.Scale(1/stretch, r3.Sub(s.guess.normal, slope))
	j.second = [3]float64{-2 * c[2] * size / stretch, -c[3] * size / stretch, -2 * c[4] * size / stretch}
	return j, true
}
