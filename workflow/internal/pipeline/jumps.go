package pipeline

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/sample"
)

// The gradient of a field on linear cells changes by jumps between them.
// A formula's derivative of it is taken within each cell, and misses those.

// JumpsOf says why a derivative of the given order of v's field changes by jumps, or is empty if it does not.
func (f *Frame) JumpsOf(v symbolic.Variable, order int) string {
	if f.Mesh == nil {
		return ""
	}
	field, place := sample.Find(f.Mesh, v)
	isLinear := func(t mesh.CellType) bool { return t.Order() == 1 && t.Dimension() > 0 }
	switch {
	case field == nil:
		return ""
	case place == sample.OnCells:
		return fmt.Sprintf("%q is constant in each cell", v.Field)
	case order > 0 && slices.ContainsFunc(f.Mesh.Types, isLinear):
		return fmt.Sprintf("the gradient of %q jumps between linear cells", v.Field)
	}
	return ""
}

// TellMissedJumps notes the first of a formula's variables that is the derivative of something that jumps.
func (f *Frame) TellMissedJumps(name string, variables []symbolic.Variable) {
	for _, v := range variables {
		if v.Order() == 0 {
			continue
		}
		if why := f.JumpsOf(v, v.Order()-1); why != "" {
			f.Tell(fmt.Sprintf("%s: %s, and a formula's derivative misses the change from cell to cell; "+
				"point(…) makes a continuous field, whose derivative includes it", name, why))
			return
		}
	}
}
