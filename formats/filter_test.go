package formats_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// allBut skips every field but one.
type allBut string

func (kept allBut) Skips(name string) bool { return name != string(kept) }

func TestAFilterSparesTheFieldsAndNotTheMesh(t *testing.T) {
	m := shapes.Plate(1, 1)
	m.PointIDs, m.Groups = []int64{4, 5, 6, 9}, []mesh.Group{{Name: "half", Dimension: 2, Tag: 3, Cells: []int32{1}}}
	m.PointFields = []mesh.Field{
		{Name: "T", Components: 1, Values: []float64{1, 2, 3, 4}}, {Name: "n", Components: 1, Ints: make([]int64, 4)},
	}
	m.CellFields = []mesh.Field{{Name: "q", Components: 1, Values: []float64{1, 2}}}
	kept := map[string]string{testenv.Fixture(t, "solvers/duct"): "p", testenv.Fixture(t, "faults/contact.frd"): "DISP"}
	for _, name := range []string{"a.vtu", "a.pvd", "a.vtkhdf", "a.xdmf", "a.e", "a.med"} {
		path := filepath.Join(t.TempDir(), name)
		testenv.Must(exporters.Write(t.Context(), path, m, exporters.Options{}))
		kept[path] = "T"
	}
	for path, name := range kept {
		last := func(filter formats.FieldFilter) *mesh.Mesh {
			s := testenv.Must(formats.Open(t.Context(), path, formats.Options{Filter: filter}))
			return testenv.Must(s.Step(s.Len() - 1))
		}
		whole, got := last(nil), last(allBut(name))
		all := slices.Concat(whole.PointFields, whole.CellFields)
		want := slices.DeleteFunc(slices.Clone(all), func(f mesh.Field) bool { return f.Name != name })
		if fmt.Sprint(slices.Concat(got.PointFields, got.CellFields)) != fmt.Sprint(want) || len(want) == len(all) {
			t.Errorf("%s has %d and %d fields, want only %q", path, len(got.PointFields), len(got.CellFields), name)
		}
		if fmt.Sprint(got.Groups, got.PointIDs) != fmt.Sprint(whole.Groups, whole.PointIDs) {
			t.Errorf("%s has the groups %v and the ids %v", path, got.Groups, got.PointIDs)
		}
	}
}
