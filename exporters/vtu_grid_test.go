package exporters_test

import (
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtu"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// The mesh is just large enough for a wide array to take two bands.
func TestWriteGridHoldsTheArraysOfGrid(t *testing.T) {
	rng := random.New(1)
	source := shapes.Renumber(rng, shapes.Box(18, 18, 17))
	if source.NumCells() <= vtu.BandUnit {
		t.Fatal("the mesh fits in one band")
	}
	source.CellFields = []mesh.Field{{Name: "alpha_norm", Components: 1, Values: make([]float64, source.NumCells())}}
	tri := testenv.Must(discretize.Triangulate(source))
	e := random.Bundle[complex128](rng, tri.Complex, 2)
	cochains := []exporters.Named[complex128]{
		{Name: "alpha", Cochain: random.Cochain(rng, e, bundle.VectorKind, 1)},
		{Name: "s", Cochain: random.Cochain(rng, e, bundle.VectorKind, 0)},
		{Name: "w", Cochain: random.Cochain(rng, e, bundle.ScalarKind, 3)},
	}
	whole, banded := filepath.Join(t.TempDir(), "whole.vtu"), filepath.Join(t.TempDir(), "banded.vtu")
	grid := testenv.Must(exporters.Grid(t.Context(), tri, cochains...))
	want := slices.Concat(grid.Notes, testenv.Must(exporters.Write(t.Context(), whole, grid, exporters.Options{})))
	got := testenv.Must(exporters.WriteGrid(t.Context(), banded, tri, exporters.Options{}, cochains...))
	if !slices.Equal(got, want) || len(got) == 0 {
		t.Errorf("notes %q, want %q", got, want)
	}
	read := func(path string) *mesh.Mesh {
		m := testenv.Must(formats.Read(path))
		slices.SortFunc(m.CellFields, func(a, b mesh.Field) int { return strings.Compare(a.Name, b.Name) })
		m.Sources = nil
		return m
	}
	if !reflect.DeepEqual(read(banded), read(whole)) {
		t.Error("the two files hold different meshes")
	}
}
