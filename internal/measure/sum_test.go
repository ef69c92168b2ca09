package measure_test

import (
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// Cells of length 1 have the value 1, between two that have 2⁶⁰ and −2⁶⁰. A plain sum loses every 1, whether the
// two lie in one parallel task or in different ones.
func TestSmallTermsSurviveLargeOnesThatCancel(t *testing.T) {
	for _, cells := range []int{100, 5000} {
		m := &mesh.Mesh{Points: []float64{0, 0, 0}, CellFields: []mesh.Field{{Name: "f", Components: 1}}}
		f := &m.CellFields[0]
		for c := range int32(cells) {
			m.Points, f.Values = append(m.Points, float64(c+1), 0, 0), append(f.Values, 1)
			m.AddCell(mesh.Line, c, c+1)
		}
		f.Values[0], f.Values[cells-1] = 0x1p60, -0x1p60
		nodes := []*symbolic.Node{symbolic.Var(symbolic.Variable{Field: "f"})}
		sums := testenv.Must(measure.Integrate(t.Context(), adjacency.Top(m), nodes, measure.Options{Tolerance: 1e-9}))
		if _, got := sums.Total(); got[0] != float64(cells-2) {
			t.Errorf("the total is %v, want %d", got[0], cells-2)
		}
	}
}
