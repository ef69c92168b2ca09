package su2

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
)

// A kind is what the number that opens an element's line stands for.
type kind struct {
	vtk   uint8
	nodes int
	// to gives vtk[to[k]] = su2[k]. It is nil where the orders agree.
	to []int
}

// kinds has VTK's types, and those of SU2's finite-element solver, which add 100 for each order above 1.
var kinds = listKinds()

func listKinds() map[int64]kind {
	kinds := map[int64]kind{}
	for shape := mesh.Vertex; shape <= mesh.Pyramid; shape++ {
		linear := vtkcell.Order{}.Layout(shape).Number
		kinds[int64(linear)] = kind{vtk: linear, nodes: shape.NumNodes()}
	}
	// Gmsh writes these for a quadratic mesh.
	for vtk, nodes := range map[uint8]int{21: 3, 22: 6, 23: 8, 24: 10, 25: 20, 26: 15, 28: 9, 29: 27, 32: 18} {
		kinds[int64(vtk)] = kind{vtk: vtk, nodes: nodes}
	}
	return kinds
}

// kindOf leaves out the ten thousands, which give the order of the solution.
func kindOf(number int64) (kind, bool) {
	number %= 10000
	if k, ok := kinds[number]; ok {
		return k, true
	}
	order := int(number/100) + 1
	n := order + 1
	shape, known := map[int64]struct {
		mesh.CellType
		nodes int
	}{
		3: {mesh.Line, n}, 5: {mesh.Triangle, n * (n + 1) / 2}, 9: {mesh.Quad, n * n},
		10: {mesh.Tetra, n * (n + 1) * (n + 2) / 6}, 12: {mesh.Hexahedron, n * n * n},
		13: {mesh.Wedge, n * n * (n + 1) / 2},
	}[number%100]
	t, ok := mesh.TypeOf(shape.CellType, order, shape.nodes)
	if !known || !ok {
		return kind{}, false
	}
	return lexicographic(t), true
}

// lexicographic returns the kind that lists the nodes of t row by row and layer by layer.
func lexicographic(t mesh.CellType) kind {
	layout, reference := vtkcell.Order{}.Layout(t), t.ReferenceNodes()
	place := func(i int) []float64 {
		if layout.Nodes != nil {
			i = layout.Nodes[i]
		}
		return reference[3*i:]
	}
	to := make([]int, t.NumNodes())
	for i := range to {
		to[i] = i
	}
	slices.SortFunc(to, func(i, j int) int {
		a, b := place(i), place(j)
		return cmp.Or(cmp.Compare(a[2], b[2]), cmp.Compare(a[1], b[1]), cmp.Compare(a[0], b[0]))
	})
	return kind{layout.Number, len(to), to}
}

// A run is some cells in VTK's terms. ends has the end of each in nodes.
type run struct {
	types       []uint8
	ends, nodes []int32
}

func (r *reader) readCells(z *zone, n int) {
	z.runs = append(z.runs, source.Records(r.ctx, r.Scanner, n, 0, readRun)...)
	z.cells += n
}

// readRun reads lines of a type, its nodes, and perhaps an index.
func readRun(s *text.Scanner, lo, hi int) run {
	n := hi - lo
	u := run{make([]uint8, 0, n), make([]int32, 0, n), make([]int32, 0, 4*n)}
	var k kind
	var row []int64
	for latest := int64(0); len(u.types) < n; {
		skipComments(s)
		start := s.Pos
		number := s.Int()
		if number != latest || row == nil {
			var ok bool
			if k, ok = kindOf(number); !ok {
				s.Check(source.Unsupportedf("there is no element type %d", number))
				return u
			}
			latest, row = number, make([]int64, k.nodes)
		}
		s.Ints(row)
		if s.Err() == nil && bytes.IndexByte(s.Data[start:s.Pos], '\n') >= 0 {
			s.Pos = start
			s.Check(fmt.Errorf("an element of type %d needs %d nodes", number, k.nodes))
		}
		for _, node := range row {
			if uint64(node) > limits.MaxCount {
				s.Check(fmt.Errorf("there is no point %d", node))
			}
			u.nodes = append(u.nodes, int32(node))
		}
		if s.Err() != nil {
			return u
		}
		if k.to != nil {
			assemble.Permute(u.nodes[len(u.nodes)-k.nodes:], k.to)
		}
		u.types, u.ends = append(u.types, k.vtk), append(u.ends, int32(len(u.nodes)))
		endLine(s)
	}
	return u
}

func join(runs []run) (all vtkcell.Cells, err error) {
	cells, nodes := 0, 0
	for _, u := range runs {
		cells, nodes = cells+len(u.types), nodes+len(u.nodes)
	}
	if err := limits.Count("cell nodes", nodes); err != nil || cells == 0 {
		return all, err
	}
	all.Types = make([]uint8, 0, cells)
	all.Offsets, all.Nodes = huge.Make[int32](cells + 1)[:1], huge.Make[int32](nodes)[:0]
	for _, u := range runs {
		for _, end := range u.ends {
			all.Offsets = append(all.Offsets, int32(len(all.Nodes))+end)
		}
		all.Types, all.Nodes = append(all.Types, u.types...), append(all.Nodes, u.nodes...)
	}
	return all, nil
}
