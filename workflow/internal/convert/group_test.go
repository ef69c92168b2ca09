package convert_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/results"
)

func TestGroupReadsCellFieldsInEveryScheme(t *testing.T) {
	m := tagged()
	for name, cells := range map[string][]int32{"pressure": {12}, "steel": {0, 1, 7}} {
		values := slices.Repeat([]float64{math.NaN()}, 13)
		for _, c := range cells {
			values[c] = 3
		}
		m.CellFields = append(m.CellFields, mesh.Field{Name: name, Components: 1, Values: values})
	}
	path := saved(t, "box.vtu", m)
	for field, group := range map[string]string{"T": "face", "pressure": "face", "steel": "some"} {
		for _, scheme := range results.Schemes {
			opt := with("[forms.s]\nvalue = ['" + field + "']")
			opt.Groups, opt.Scheme = strings.Fields(group), scheme
			a := archived(t, path, opt)
			near(t, field+" "+string(scheme), cochain(t, a, "s"), slices.Repeat([]complex128{3}, a.Vertices), 0)
		}
	}
}

func TestStoredCochainsLeaveAGroupItsCoarseScheme(t *testing.T) {
	path, opt := saved(t, "box.vtu", tagged()), with(gauged)
	opt.Groups, opt.Scheme, opt.Gauge = []string{"some"}, results.Coarse, "g"
	stored := converted(t, path, "stored.h5", with("[forms.w]\nvalue = 'x'"))
	near(t, "dα", cochain(t, archived(t, stored, opt), "dalpha"), cochain(t, archived(t, path, opt), "dalpha"), 1e-13)
}

func TestCellFieldsReachBeamsAndShells(t *testing.T) {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, -1, 0, 1, -1, 0, 0, -2, 0, 0, -3, 0}}
	m.AddCell(mesh.Line, 6, 7)
	m.AddCell(mesh.Line, 4, 6)
	m.AddCell(mesh.Quad, 0, 1, 5, 4)
	m.AddCell(mesh.Tetra, 0, 1, 2, 3)
	m.CellFields = []mesh.Field{{Name: "E", Components: 1, Values: []float64{1, 2, 20, 300}}}
	got := cochain(t, archived(t, saved(t, "frame.vtu", m), with("forms.e.value = 'E'")), "e")
	near(t, "E", got, []complex128{300, 300, 300, 300, 20, 20, 1.5, 1}, 0)
}
