package hdf_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
	"github.com/dvb/dvb/internal/testing/testenv"
)

type tree = hdf5test.Tree

var (
	rows   = hdf5test.Rows
	named  = formats.Options{Points: "x", Cells: "/c"}
	square = rows([]float64{0, 0, 1, 0, 1, 1, 0, 1}, 2)
	solid  = rows([]float64{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 1, 0, 1, 1}, 3)
	dolfin = tree{
		"/mesh/coordinates": square, "/mesh/topology": rows([]int{0, 1, 2, 0, 2, 3}, 3),
		"/mesh/topology@celltype": "triangle",
		"/domains/coordinates":    square, "/domains/topology": rows([]int{0, 2, 3, 0, 1, 2}, 3),
		"/domains/values": []uint64{5, 6},
		"/walls/topology": rows([]int{0, 1}, 2), "/walls/values": []uint64{1},
	}
)

func read(t *testing.T, file tree, opt formats.Options) (*mesh.Mesh, error) {
	s, err := formats.Open(t.Context(), file.Write(t), opt)
	if err != nil {
		return nil, err
	}
	return s.Step(0)
}

func TestDolfin(t *testing.T) {
	hdf5test.Expect(t, testenv.Must(read(t, dolfin, formats.Options{})), "triangle[0 1 2] triangle[0 2 3] line[0 1]",
		"cell: domains/1 f[6 5 NaN], walls/1 f[NaN NaN 1]", "groups: domains=5 2d[1], domains=6 2d[0], walls=1 1d[2]")
	two := dolfin.With(tree{"/fine/geometry": square, "/fine/topology": rows([]int{0, 1, 2, 3}, 4)})
	hdf5test.Expect(t, testenv.Must(read(t, two, formats.Options{Mesh: "fine"})), "quad[0 1 2 3]")
	_, err := read(t, two, formats.Options{})
	hdf5test.Refuses(t, err, `Options.Mesh NAME; the file has ["/fine" "/mesh"]`)
}

func TestNamedDatasets(t *testing.T) {
	for want, file := range map[string]tree{
		"quad[0 1 2 3]":                 {"/x": square, "/c": rows([]float64{0, 1, 2, 3}, 4)},
		"tetra[0 1 2 3] tetra[1 2 3 4]": {"/x": solid, "/c": rows([]int{0, 1, 2, 3, 1, 2, 3, 4}, 4)},
		"quad[0 1 4 3] quad[1 2 5 4]":   {"/x": solid, "/c": rows([]int{0, 1, 4, 3, 1, 2, 5, 4}, 4)},
		"wedge[0 1 2 3 4 5]":            {"/x": solid, "/c": rows([]int{0, 2, 1, 3, 5, 4}, 6)},
		"triangle6[0 1 2 3 4 5]": {"/x": rows([]float64{0, 0, 0, 2, 0, 0, 0, 2, 2, 1, 0, 0,
			1, 1, 1, 0, 1, 1}, 3), "/c": rows([]int{0, 1, 2, 3, 4, 5}, 6)},
		"triangle[0 1 2] triangle[0 2 3]": {"/x": rows([]float64{0, 1, 1, 0, 0, 0, 1, 1}, 4),
			"/c": rows([]int{1, 1, 2, 3, 3, 4}, 2)},
	} {
		hdf5test.Expect(t, testenv.Must(read(t, file, named)), want)
	}
}

func TestRefusals(t *testing.T) {
	file := tree{"/x": square, "/c": rows([]int{0, 1, 7}, 3), "/g/seven": rows(make([]int, 7), 7)}
	for want, opt := range map[string]formats.Options{
		"are:\n  /c (1, 3) integers\n  /x (4, 2) floats\n  /g/seven (1, 7) integers": {},
		"a mesh takes two datasets":             {Points: "x"},
		`there is no dataset "/y"`:              {Points: "y", Cells: "c"},
		"/c: cell 0 refers to point 7":          named,
		"/g/seven: no type of cell has 7 nodes": {Points: "x", Cells: "g/seven"},
	} {
		_, err := read(t, file, opt)
		hdf5test.Refuses(t, err, want)
	}
}

func TestGzip(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(testenv.Must(os.ReadFile(dolfin.Write(t))))
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	_, err = formats.Read(testenv.WriteFile(t, "a.h5.gz", packed.String()))
	hdf5test.Refuses(t, err, "cannot be read through gzip")
}

func FuzzRead(f *testing.F) {
	f.Add([]byte{5, 6, 1, 2})
	f.Fuzz(func(t *testing.T, script []byte) {
		_, _ = read(t, dolfin.Damage(script), formats.Options{})
		_, _ = read(t, tree{"/x": solid, "/c": rows([]int{0, 1, 2, 3, 1, 2, 3, 4}, 4)}.Damage(script), named)
	})
}
