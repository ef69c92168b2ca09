package vtk_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// rod is one line, with fields on its two points.
func rod(fields ...mesh.Field) *mesh.Mesh {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0}, PointFields: fields}
	m.AddCell(mesh.Line, 0, 1)
	return m
}

func TestTypesAndRolesAreKept(t *testing.T) {
	integers := func(name string, least, greatest int64) mesh.Field {
		return mesh.Field{Name: name, Components: 1, Ints: []int64{least, greatest}, Type: name}
	}
	m := rod(
		mesh.Field{Name: "rgb", Components: 3, Ints: []int64{200, 100, 50, 0, 0, 255}, Type: "UInt8",
			Roles: []string{"Scalars"}},
		mesh.Field{Name: "v", Components: 3, Values: []float64{1, 2, 3, 4, 5, 0.5}, Type: "Float32",
			Roles: []string{"Vectors"}},
		integers("Int8", -128, 127), integers("Int16", -32768, 32767), integers("UInt16", 0, 65535),
		integers("UInt32", 0, math.MaxUint32), integers("Int64", 0, 1), integers("UInt64", 1<<53+1, -1))
	for _, o := range append(grids, output{name: "a.hdf"}) {
		path, _ := o.write(t, m)
		wantSame(t, o.name, read(t, path).PointFields, m.PointFields)
	}
	m = rod(integers("Bit", 1, 0))
	m.GlobalFields = []mesh.Field{{Name: "nine", Components: 1, Ints: []int64{1, 0, 0, 1, 1, 0, 1, 0, 1}, Type: "Bit"}}
	for _, o := range grids {
		path, _ := o.write(t, m)
		back := read(t, path)
		wantSame(t, o.name, []any{back.PointFields, back.GlobalFields}, []any{m.PointFields, m.GlobalFields})
	}
}

func TestATypeThatLosesValuesIsNotUsed(t *testing.T) {
	path, _ := grids[0].write(t, rod(
		mesh.Field{Name: "a", Components: 1, Ints: []int64{-1, 256}, Type: "UInt8"},
		mesh.Field{Name: "b", Components: 1, Values: []float64{0.1, 2}, Type: "Float32"},
		mesh.Field{Name: "c", Components: 1, Values: []float64{0.5, 2}, Type: "Int32"},
		mesh.Field{Name: "d", Components: 1, Ints: []int64{1, 2}, Type: `"<`, Roles: []string{`"<`, "Vectors"}}))
	wantSame(t, "fields", read(t, path).PointFields, []mesh.Field{
		{Name: "a", Components: 1, Ints: []int64{-1, 256}, Type: "Int32"},
		{Name: "b", Components: 1, Values: []float64{0.1, 2}},
		{Name: "c", Components: 1, Values: []float64{0.5, 2}},
		{Name: "d", Components: 1, Ints: []int64{1, 2}, Type: "Int32"},
	})
}

func TestEachFormatGetsItsOwnOrderOfATensor(t *testing.T) {
	values := slices.Repeat([]float64{11, 22, 33, 12, 13, 23}, 2)
	stress := mesh.Field{Name: "S", Components: 6, Values: values, Labels: strings.Fields("S11 S22 S33 S12 S13 S23")}
	motion := mesh.Field{Name: "U", Components: 6, Values: values, Labels: strings.Fields("DX DY DZ DRX DRY DRZ")}
	m := rod(stress, motion)
	m.CornerFields = []mesh.Field{stress}
	for name, want := range map[string]string{
		"a.vtu": "[11 22 33 12 23 13]", "a.vtk": "[11 22 33 12 23 13]", "a.hdf": "[11 22 33 12 23 13]",
		"a.xdmf": "[11 12 13 22 23 33]",
	} {
		path, _ := output{name: name}.write(t, m)
		back := read(t, path)
		wantSame(t, name, back.PointFields[0].Values[6:], want)
		wantSame(t, name+", no tensor", back.PointFields[1].Values, values)
		for _, f := range []mesh.Field{back.PointFields[0], back.CornerFields[0]} {
			component, _ := f.Symmetric()
			wantSame(t, name+", xz and yz", []float64{f.At(1, component[0][2]), f.At(1, component[1][2])}, "[13 23]")
		}
	}
}

func TestEqualTimesAreMadeDistinct(t *testing.T) {
	s := &mesh.Series{Times: []float64{5, 5, 9}, Step: mesh.Still(rod()).Step}
	for _, name := range []string{"a.pvd", "a.xdmf"} {
		path := filepath.Join(t.TempDir(), name)
		notes := testenv.Must(exporters.WriteSeries(t.Context(), path, s, exporters.Options{}))
		wantSame(t, name, testenv.Must(formats.Open(t.Context(), path, formats.Options{})).Times, "[5 5.001 9]")
		wantSame(t, "a note", len(notes) == 1 && strings.Contains(notes[0], "5.001"), true)
	}
}

func TestXDMFTellsOfPointsThatCrashASolver(t *testing.T) {
	cubic, _ := mesh.TypeOf(mesh.Line, 3, 4)
	lowered, marked := &mesh.Mesh{Points: cubic.ReferenceNodes()}, rod()
	lowered.AddCell(cubic, 0, 1, 2, 3)
	marked.Points = append(marked.Points, 5, 5, 5)
	marked.AddCell(mesh.Vertex, 2)
	for want, m := range map[string]*mesh.Mesh{
		"no cell uses: 2 here; Options.Prune":       lowered,
		"only cells of lower dimension use: 1 here": marked,
	} {
		_, notes := output{name: "a.xdmf"}.write(t, m)
		if !strings.Contains(strings.Join(notes, "\n"), want) {
			t.Errorf("the notes are %q, want %q", notes, want)
		}
	}
	_, notes := output{name: "a.xdmf"}.write(t, rod())
	wantSame(t, "notes on a sound mesh", notes, "[]")
}

func TestStepsLieBesideTheirCollectionAboveALink(t *testing.T) {
	above, link := t.TempDir(), filepath.Join(t.TempDir(), "link")
	if os.Mkdir(above+"/run", 0o777) != nil || os.Symlink(above+"/run", link) != nil {
		t.Skip("links cannot be made here")
	}
	testenv.Must(exporters.Write(t.Context(), link+"/../a.pvd", rod(), exporters.Options{}))
	wantSame(t, "cells", read(t, above+"/a.pvd").Types, "[line]")
}
