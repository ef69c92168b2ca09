package measure

import (
	"slices"

	"github.com/dvb/dvb/internal/expr/symbolic"
)

// A Formula is an array of expressions, by rows.
type Formula struct {
	// Shape has no extent for a number, one for a vector and two for a matrix.
	Shape   []int
	Entries []symbolic.Complex
	Complex bool
}

// InSpace returns a vector or a square matrix of the plane as one of space, with zeros, and any other as it is.
func (f Formula) InSpace() Formula {
	var zero symbolic.Complex
	e := f.Entries
	switch {
	case slices.Equal(f.Shape, []int{2}):
		f.Shape, f.Entries = []int{3}, []symbolic.Complex{e[0], e[1], zero}
	case slices.Equal(f.Shape, []int{2, 2}):
		f.Shape, f.Entries = []int{3, 3}, []symbolic.Complex{e[0], e[1], zero, e[2], e[3], zero, zero, zero, zero}
	}
	return f
}

// Nodes returns the real parts of the entries and then, if the formula is complex, the imaginary ones.
func (f Formula) Nodes() (nodes []*symbolic.Node) {
	for _, z := range f.Entries {
		nodes = append(nodes, z.Re)
	}
	for i := 0; f.Complex && i < len(f.Entries); i++ {
		nodes = append(nodes, f.Entries[i].Im)
	}
	return nodes
}

// Split takes apart rows that each have the values of [Formula.Nodes]. For a real formula im is nil.
func (f Formula) Split(rows []float64) (re, im []float64) {
	if !f.Complex {
		return rows, nil
	}
	n := len(f.Entries)
	re, im = make([]float64, 0, len(rows)/2), make([]float64, 0, len(rows)/2)
	for row := range slices.Chunk(rows, 2*n) {
		re, im = append(re, row[:n]...), append(im, row[n:]...)
	}
	return re, im
}
