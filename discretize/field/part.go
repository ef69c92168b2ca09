package field

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/sample"
)

// Widen tells that the mesh is one part of several. wider returns it with the cells of the others that lie near, and
// with the names of their groups, or nil if that fails. It is called only if a formula needs that.
func (fs *functions) Widen(wider func() *mesh.Mesh) { fs.wider = wider }

// carried returns a field of one mesh on another that has some of its cells, with no value on the rest. f may be nil.
func carried(f *mesh.Field, place sample.Place, from, to *mesh.Mesh) *mesh.Field {
	if f == nil {
		return nil
	}
	n := f.Components
	out := blank([...]int{to.NumPoints(), to.NumCells(), len(to.Nodes)}[place], n)
	take := func(row, source int32) { copy(out.Values[int(row)*n:][:n], f.Values[int(source)*n:]) }
	for c, twin := range twins(from, to) {
		if twin >= 0 && place == sample.OnCells {
			take(int32(c), twin)
		}
		for a := int32(0); twin >= 0 && place != sample.OnCells && a < int32(len(to.Cell(c))); a++ {
			row, source := to.Offsets[c]+a, from.Offsets[twin]+a
			if place == sample.OnPoints {
				row, source = to.Nodes[row], from.Nodes[source]
			}
			take(row, source)
		}
	}
	return out
}

// twins gives each cell of to the same cell of from, or −1. The leading ones
// have the same numbers, and the rest are told by their centres.
func twins(from, to *mesh.Mesh) []int32 {
	list, shared := slices.Repeat([]int32{-1}, to.NumCells()), 0
	for ; shared < min(from.NumCells(), to.NumCells()) && slices.Equal(from.Cell(shared), to.Cell(shared)); shared++ {
		list[shared] = int32(shared)
	}
	if shared == from.NumCells() || shared == to.NumCells() {
		return list
	}
	var centres []float64
	for c := shared; c < from.NumCells(); c++ {
		centre := centreOf(from, c)
		centres = append(centres, centre[:]...)
	}
	search, rounding := locate.NewPoints(centres), 1e-13*element.BoundsOf(from.Points).Reach()
	for c := shared; c < to.NumCells(); c++ {
		i, _ := search.Nearest(centreOf(to, c), rounding)
		if i >= 0 && from.Types[shared+i] == to.Types[c] && len(from.Cell(shared+i)) == len(to.Cell(c)) {
			list[c] = int32(shared + i)
		}
	}
	return list
}

func centreOf(m *mesh.Mesh, cell int) (centre element.Point) {
	for _, p := range m.Cell(cell) {
		centre = vec.AddScaled(centre, 1/float64(len(m.Cell(cell))), pointOf(m, p))
	}
	return centre
}
