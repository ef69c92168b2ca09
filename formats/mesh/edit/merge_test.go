package edit

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestMergeKeepsIDsTagsAndElementTypesApart(t *testing.T) {
	a, b := chain(), chain()
	b.Groups[0].Name, b.Groups[1].Tag, b.ElementTypes, b.PointFields = "other", 9, map[int32]string{2: "B31"}, nil
	got := testenv.Must(Merge([]*mesh.Mesh{a, b, reference(mesh.Line)}, []string{"rod", "rod", "first"}))
	if err := got.Validate(); err != nil {
		t.Fatal(err)
	}
	wantEqual(t, "point ids", got.PointIDs, []int64{10, 11, 12, 13, 20, 21, 22, 23, 1, 2})
	wantEqual(t, "cell ids", got.CellIDs, []int64{5, 6, 7, 15, 16, 17, 1})
	var types []string
	for _, entity := range got.Entities {
		types = append(types, got.ElementTypes[entity])
	}
	wantEqual(t, "element types", strings.Join(types, ","), ",,T3D2,,,B31,")
	wantEqual(t, "groups", fmt.Sprint(got.Groups), "[{first 1 1 [0] []} {ends 0 2 [] [0 3 4 7]} {rod 1 0 [0 1 2] []} "+
		"{other 1 10 [3] []} {rod_2 1 0 [3 4 5] []} {first_3 1 0 [6] []}]")
	wantEqual(t, "a field", fmt.Sprint(got.PointFields[0].Values[2:6]), "[2 3 NaN NaN]")
	wantEqual(t, "the second link", got.Periodic[1].Pairs, []int32{7, 4})
	wantNote(t, got, `the point ids of "rod_2" are raised by 10`)
	wantNote(t, got, `the fields ["p"] have no value on "rod_2"`)
	wantEqual(t, "the source", a, chain())
}

func TestKeepAndRename(t *testing.T) {
	m := chain()
	m.Groups = append(m.Groups, mesh.Group{Name: "last", Dimension: 1, Cells: []int32{2}})
	to := func(name string) func(string) string { return func(string) string { return name } }
	got := testenv.Must(Rename(m, strings.ToUpper, to("all")))
	wantEqual(t, "groups", fmt.Sprint(got.Groups), "[{all 1 1 [0 2] []} {all 0 2 [] [0 3]}]")
	got = Keep(got, func(name string) bool { return name == "C" }, func(string) bool { return false })
	wantEqual(t, "what is left", [3]int{len(got.PointFields), len(got.CellFields), len(got.Groups)}, [3]int{0, 1, 0})
	wantEqual(t, "the source's name", m.CellFields[0].Name, "c")

	m.PointFields = append(m.PointFields, m.PointFields[0])
	m.PointFields[1].Name = "q"
	if _, err := Rename(m, to("r"), to("g")); err == nil || !strings.Contains(err.Error(), `"p" and "q"`) {
		t.Errorf("got the error %v", err)
	}
}
