package hodge

import (
	"math"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// A piece is the cells of one connected component, as a complex of its own in which neighbours are close in memory.
// Its methods are for one goroutine.
type piece[T bundle.Number] struct {
	metric     *Metric[T]
	complex    *simplicial.Complex
	dim, rank  int
	transports []T
	// whole[k] has the place of each k-simplex in the metric's complex, and fixed[k] marks those that are 0.
	whole [][]int32
	fixed [][]bool
	// shift is about 1/diameter², and sharpness is about diameter/h.
	shift, sharpness float64
	// direct tells that every solver is to be a factor.
	direct bool
	spaces [4]*space
}

// A space is the k-cochains of a piece that are 0 where it is fixed. An unknown is a value divided by its scale.
type space struct {
	// free lists the simplices that have unknowns. index is its inverse, with −1 for the others.
	free, index []int32
	// scale is the power of two that brings the diagonal of the mass near 1, whatever the unit of length.
	scale []float64
	// masks lists the k-faces of a cell, and faces has them for each cell in turn. The places in it of simplex i
	// are incidences[start[i]:start[i+1]].
	masks                    []uint
	faces, start, incidences []int32
	// local has the packed Whitney mass matrix of each cell.
	local []float64
}

// pieces splits the cells by component. fixed marks a subcomplex, or is nil.
func (m *Metric[T]) pieces(fixed [][]bool) ([]*piece[T], error) {
	x, n := m.Complex, m.Complex.Dim()
	if fixed == nil {
		fixed = m.noMarks()
	}
	inCells := m.inCells()
	g := newGraph(*m.geometry, inCells[0], inCells[1])
	origins := make([]int32, x.Len(n))
	for cell := range origins {
		origins[cell] = g.place[x.Simplex(n, cell)[0]]
	}
	start, cells := invert(origins, len(g.order))
	transports := m.unitaryTransports()
	var pieces []*piece[T]
	for _, c := range g.components {
		p := &piece[T]{metric: m, dim: n, rank: m.bundle.Rank()}
		if err := p.extract(g, c, cells[start[c.first]:start[c.end]]); err != nil {
			return nil, err
		}
		p.transports = gather(transports, p.whole[1], p.rank*p.rank)
		for k, simplices := range p.whole {
			p.fixed = append(p.fixed, gather(fixed[k], simplices, 1))
		}
		p.measure(c)
		pieces = append(pieces, p)
	}
	return pieces, nil
}

// invert lists the positions of each key below n: those of key i are positions[start[i]:start[i+1]].
func invert(keys []int32, n int) (start, positions []int32) {
	start, positions = make([]int32, n+2), make([]int32, len(keys))
	for _, key := range keys {
		start[key+2]++
	}
	for i := range n {
		start[i+2] += start[i+1]
	}
	for position, key := range keys {
		positions[start[key+1]] = int32(position)
		start[key+1]++
	}
	return start[:n+1], positions
}

// gather returns the listed rows of a table.
func gather[V any](table []V, rows []int32, width int) []V {
	out := make([]V, 0, len(rows)*width)
	for _, i := range rows {
		out = append(out, table[int(i)*width:][:width]...)
	}
	return out
}

// extract builds the complex of the given cells. They keep their local order, and so their faces correspond.
func (p *piece[T]) extract(g *graph, c component, cells []int32) error {
	x, n := p.metric.Complex, p.dim
	rows := make([][]int32, n+1)
	rows[n] = gather(x.Simplices(n), cells, n+1)
	for i, v := range rows[n] {
		rows[n][i] = g.place[v] - int32(c.first)
	}
	own, index, err := simplicial.New(c.end-c.first, rows)
	if err != nil {
		return err
	}
	p.complex, p.whole = own, make([][]int32, n+1)
	for k := range p.whole {
		p.whole[k] = make([]int32, own.Len(k))
	}
	for i, cell := range cells {
		p.whole[n][index[n][i]] = cell
	}
	for k := n; k > 0; k-- {
		ours, theirs := own.Facets(k), x.Facets(k)
		for i, simplex := range p.whole[k] {
			for j := range k + 1 {
				p.whole[k-1][ours[i*(k+1)+j]] = theirs[int(simplex)*(k+1)+j]
			}
		}
	}
	return nil
}

// measure finds the shift and the sharpness.
func (p *piece[T]) measure(c component) {
	var stiffness, volume float64
	edges := faces(p.dim, 1)
	for _, i := range p.whole[p.dim] {
		cell := p.metric.simplex(p.dim, int(i))
		volume += cell.size
		for _, edge := range edges {
			stiffness += 2 * cell.weight(edge)
		}
	}
	p.shift = c.shift(stiffness / volume)
	p.sharpness = math.Sqrt(stiffness / volume / p.shift)
}

// transport returns U_ij for the edge [i, j] of the piece.
func (p *piece[T]) transport(edge int) []T { return p.transports[edge*p.rank*p.rank:][:p.rank*p.rank] }

// size returns the number of free values of degree k.
func (p *piece[T]) size(k int) int { return countFalse(p.fixed[k]) * p.rank }

// rows returns the number of real unknowns of degree k.
func (p *piece[T]) rows(k int) int { return realSize[T](p.size(k)) }

// space returns the unknowns of degree k.
func (p *piece[T]) space(k int) *space {
	if p.spaces[k] != nil {
		return p.spaces[k]
	}
	cells := p.whole[p.dim]
	s := &space{masks: faces(p.dim, k), index: make([]int32, p.complex.Len(k))}
	s.faces, s.local = make([]int32, len(cells)*len(s.masks)), huge.Make[float64](len(cells)*packed(len(s.masks), 0))
	par.Each(len(cells), chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			cell := p.metric.simplex(p.dim, int(cells[i]))
			cell.whitneyMass(s.cellMass(i), s.masks, tensorAt(p.metric.anisotropy[k], cell.index))
			for a, mask := range s.masks {
				s.faces[i*len(s.masks)+a] = int32(p.complex.Face(p.dim, i, mask))
			}
		}
	})
	s.start, s.incidences = invert(s.faces, len(s.index))
	for i, isFixed := range p.fixed[k] {
		s.index[i] = -1
		if isFixed {
			continue
		}
		diagonal := 0.0
		for _, incidence := range s.around(int32(i)) {
			cell, a := s.split(incidence)
			diagonal += p.metric.density(int(cells[cell])) * s.cellMass(cell)[packed(a, a)]
		}
		_, exponent := math.Frexp(diagonal)
		s.index[i] = int32(len(s.free))
		s.free, s.scale = append(s.free, int32(i)), append(s.scale, math.Ldexp(1, -(exponent>>1)))
	}
	p.spaces[k] = s
	return s
}

// around returns the incidences of a simplex in cells.
func (s *space) around(i int32) []int32 { return s.incidences[s.start[i]:s.start[i+1]] }

// split returns the cell of an incidence, and which of its faces that is.
func (s *space) split(incidence int32) (cell, face int) {
	return int(incidence) / len(s.masks), int(incidence) % len(s.masks)
}

func (s *space) cellMass(cell int) []float64 {
	size := packed(len(s.masks), 0)
	return s.local[cell*size:][:size]
}

// load returns the unknowns of a k-cochain, given its value on each simplex of the piece.
func (p *piece[T]) load(k int, value func(simplex int32) []T) []T {
	s := p.space(k)
	x := make([]T, len(s.free)*p.rank)
	for i, simplex := range s.free {
		linalg.AddScaled(x[i*p.rank:][:p.rank], 1/s.scale[i], value(simplex))
	}
	return x
}

// restrict returns the unknowns of a cochain on the whole complex.
func (p *piece[T]) restrict(alpha *bundle.Vector[T]) []T {
	k := alpha.Degree()
	return p.load(k, func(simplex int32) []T { return alpha.At(int(p.whole[k][simplex])) })
}

// storer returns the function that adds the k-cochain with the unknowns x to one on the whole complex.
// That function holds little of the piece.
func (p *piece[T]) storer(k int) func(alpha *bundle.Vector[T], x []T) {
	r, scale, simplices := p.rank, p.space(k).scale, gather(p.whole[k], p.space(k).free, 1)
	return func(alpha *bundle.Vector[T], x []T) {
		for i, simplex := range simplices {
			linalg.AddScaled(alpha.At(int(simplex)), scale[i], x[i*r:])
		}
	}
}
