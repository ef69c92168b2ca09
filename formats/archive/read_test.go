package archive_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
	"github.com/dvb/dvb/internal/testing/testenv"
)

type tree = hdf5test.Tree

var rows = hdf5test.Rows

// triangle has every part of the format.
var triangle = tree{
	"/@dvb_format": 1, "/@vertices": 3,
	"/points":      rows([]float32{0, 0, 1, 0, 0, 1}, 2),
	"/simplices/1": rows([]int64{0, 1, 0, 2, 1, 2}, 2), "/simplices/2": rows([]uint8{0, 1, 2}, 3),
	"/orientation": []int8{-1},
	"/transport":   rows([]complex128{1, 1i, -1}, 1, 1), "/frames": rows([]float64{1, 0, 1, 0, 1, 0}, 2, 1),
	"/cochains/s": rows([]int32{1, 2, 3}, 1), "/cochains/s@degree": 0, "/cochains/s@kind": "vector",
	"/node": []int32{0, 1, 2}, "/cell": []int32{0},
	"/mesh/points": rows([]float64{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1}, 3), "/mesh/offsets": []int32{0, 3, 7},
	"/mesh/type_names": []string{"triangle", "polyhedron"}, "/mesh/type_orders": []int32{1, 1},
	"/mesh/types": []uint8{0, 1},
	"/mesh/nodes": []int32{0, 2, 1, 0, 1, 2, 3}, "/mesh/point_ids": []int64{1, 2, 3, 4},
	"/mesh/faces/cells": []int32{1, 1}, "/mesh/faces/offsets": []int32{0, 3, 6},
	"/mesh/faces/nodes":        []int32{0, 2, 1, 1, 2, 3},
	"/mesh/groups/g@dimension": 2, "/mesh/groups/g@tag": 1, "/mesh/groups/g/cells": []int32{0},
	"/mesh/cell_fields/f/values": []float64{1, 2}, "/mesh/cell_fields/f/labels": []string{"x"},
	"/mesh/cell_fields/f@name": "f/g",
}

var (
	meshless = triangle.With(tree{"/mesh": nil, "/node": nil, "/cell": nil})
	abstract = tree{"/@dvb_format": 1, "/simplices/4": rows([]int32{0, 1, 2, 3, 6}, 5)}
)

func TestRefusals(t *testing.T) {
	for want, changes := range map[string]tree{
		"has dvb_format 2, and this release reads up to 1": {"/@dvb_format": 2},
		"attribute dvb_format: holds text":                 {"/@dvb_format": "1"},
		"not an archive":                                   {"/@dvb_format": nil, "/simplices": nil},
		"/points: has shape (1, 4)":                        {"/points": rows([]float64{1, 2, 3, 4}, 4)},
		"/points: row 1 holds +Inf, which is not finite": {
			"/points": rows([]float64{0, math.Inf(1), 1}, 1),
		},
		"/simplices/2: has shape (1, 2), not (n, 3)":            {"/simplices/2": rows([]int32{0, 1}, 2)},
		"/simplices/2: row 0 holds 3, but there are 3 vertices": {"/simplices/2": rows([]int32{1, 2, 3}, 3)},
		"/simplices/2: row 0 holds -1":                          {"/simplices/2": rows([]int32{1, 2, -1}, 3)},
		"/simplices/2: row 0 holds 4294967298": {
			"/simplices/2": rows([]int64{0, 1, 1<<32 + 2}, 3),
		},
		"/simplices/edges: the name must be a dimension":  {"/simplices/edges": []int32{0}},
		"/simplices/0: row 0 holds 2":                     {"/simplices/0": []int32{2, 1, 0}},
		"/simplices/99: 99 dimensions are past the limit": {"/simplices/99": []int32{}},
		"/orientation: row 0 holds 0":                     {"/orientation": []int8{0}},
		"/orientation: has 2 signs for 1":                 {"/orientation": []int8{1, 1}},
		"/transport: has shape (2, 1, 1), not (3, 1, 1)":  {"/transport": rows([]float64{1, 1}, 1, 1)},
		"/transport: has shape (3), not (3, 1, 1)":        {"/transport": []float64{1, 1, 1}},
		"/transport: needs /simplices/1":                  {"/simplices/1": nil},
		"/transport: row 2 holds (0+NaNi)": {
			"/transport": rows([]complex128{1, 1, complex(0, math.NaN())}, 1, 1),
		},
		"/frames: has shape (3, 1, 2), not (3, 1, 1)":    {"/frames": rows(make([]float64, 6), 1, 2)},
		`cochain "s": has shape (3, 2), not (3, 1)`:      {"/cochains/s": rows(make([]float64, 6), 2)},
		`cochain "s": has the kind "form"`:               {"/cochains/s@kind": "form"},
		`cochain "s": has the degree -1`:                 {"/cochains/s@degree": -1},
		`cochain "s": needs /simplices/3`:                {"/cochains/s@degree": 3},
		"/cochains/s: attribute degree: row 0 holds 0.5": {"/cochains/s@degree": 0.5},
		"/cochains/s: attribute kind: not in the file":   {"/cochains/s@kind": nil},
		`two cochains are named "s"`: {"/cochains/t": []int8{1},
			"/cochains/t@degree": 2, "/cochains/t@kind": "scalar", "/cochains/t@name": "s"},
		"/node: row 2 holds 4, but there are 4 points": {"/node": []int32{0, 1, 4}},
		"/cell: has 2 indices, not 1":                  {"/cell": []int32{0, 0}},
		"refer to /mesh, which is absent":              {"/mesh": nil},
		`/mesh/type_names: there is no cell type "blob"`: {
			"/mesh/type_names": []string{"triangle", "blob"},
		},
		"/mesh/faces/offsets: entry 2 is less":                         {"/mesh/faces/offsets": []int32{0, 7, 6}},
		"/mesh: the cell offsets":                                      {"/mesh/offsets": []int32{0, 3, 8}},
		"there would be 2000000000 vertices, nearly all in no simplex": {"/points": nil, "/@vertices": 2_000_000_000},
	} {
		path := triangle.With(changes).Write(t)
		_, err := archive.Read(path)
		hdf5test.Refuses(t, err, want)
		hdf5test.Refuses(t, err, path+": ")
	}
}

func TestVertexCount(t *testing.T) {
	section := tree{"/cochains/f": make([]float64, 8), "/cochains/f@degree": 0, "/cochains/f@kind": "scalar"}
	for want, changes := range map[int]tree{
		7:  {},
		8:  section,
		9:  {"/@vertices": 9},
		10: {"/@vertices": 9, "/points": rows(make([]float64, 30), 3)},
	} {
		if got := testenv.Must(archive.Read(abstract.With(changes).Write(t))).Vertices; got != want {
			t.Errorf("%d vertices, want %d", got, want)
		}
	}
}

func TestUnmarkedArchive(t *testing.T) {
	path := abstract.With(tree{"/@dvb_format": nil, "/transports": []float64{1}}).Write(t)
	notes := strings.Join(testenv.Must(archive.Read(path)).Notes, "\n")
	if !archive.Is(path) || !strings.Contains(notes, "dvb_format is missing") ||
		!strings.Contains(notes, `"/transports" is no part`) {
		t.Errorf("Is = %v, with the notes %q", archive.Is(path), notes)
	}
	for _, other := range []string{tree{"/x": 1}.Write(t), testenv.WriteFile(t, "a.h5", "text"),
		t.TempDir(), path + "absent"} {
		if archive.Is(other) {
			t.Errorf("%s passes for an archive", other)
		}
	}
}

func TestArchiveAsMesh(t *testing.T) {
	hdf5test.Expect(t, testenv.Must(formats.Read(triangle.Write(t))),
		"triangle[0 2 1] polyhedron[0 1 2 3]", "cell: f/g/1 f[1 2]", "groups: g 2d[0]")
	hdf5test.Expect(t, testenv.Must(formats.Read(meshless.Write(t))), "triangle[0 2 1]")
	whiskered := tree{"/@dvb_format": 1, "/points": rows(make([]float64, 18), 3),
		"/simplices/3": rows([]int32{0, 1, 2, 3}, 4), "/simplices/1": rows([]int32{1, 3, 3, 4}, 2)}
	hdf5test.Expect(t, testenv.Must(formats.Read(whiskered.Write(t))), "tetra[0 1 2 3] line[3 4] vertex[5]")
	_, err := formats.Read(abstract.Write(t))
	hdf5test.Refuses(t, err, "abstract complex, which has no /points")
}

func FuzzRead(f *testing.F) {
	f.Add([]byte{})
	f.Add([]byte{1, 5, 0, 2, 9, 2, 1, 0})
	f.Fuzz(func(t *testing.T, script []byte) {
		for _, seed := range []tree{triangle, meshless} {
			path := seed.Damage(script).Write(t)
			_, _ = archive.Read(path)
			_, _ = formats.Read(path)
		}
	})
}
