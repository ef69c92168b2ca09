package formats_test

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// invertedAtSource counts the solids whose base a file lists clockwise, seen from the rest of the cell.
var invertedAtSource = map[string]int{
	"nastran/pynastran_cc508a.bdf": 1, "unv/unv2ccx_113.unv": 1, "unv/unv2ccx_116.unv": 1, "unv/unv2ccx_118.unv": 1,
}

// TestSolverFiles holds the third-party files that may lie beside the checkout to their manifest.
func TestSolverFiles(t *testing.T) {
	dir := filepath.Join(testenv.Root(t), "..", "shared", "solver-files")
	manifest, err := os.ReadFile(filepath.Join(dir, "manifest.tsv"))
	if err != nil {
		t.Skip("the third-party files of solvers are not beside the checkout")
	}
	lines := strings.Split(strings.TrimSpace(string(manifest)), "\n")
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, value := range strings.Split(line, "\t") {
			row[strings.Split(lines[0], "\t")[i]] = value
		}
		t.Run(row["file"], func(t *testing.T) {
			m, err := formats.Read(filepath.Join(dir, row["file"]))
			if err != nil {
				t.Fatal(err)
			}
			checkCounts(t, m, row["points"], row["cells"])
			checkShapes(t, m, testenv.Must(strconv.ParseFloat(row["measure"], 64)), invertedAtSource[row["file"]])
			for group := range strings.FieldsFuncSeq(row["groups"], func(r rune) bool { return r == ',' }) {
				if !slices.ContainsFunc(m.Groups, func(g mesh.Group) bool { return isGroup(m, g, group) }) {
					t.Errorf("there is no group for %s", group)
				}
			}
		})
	}
}

// checkCounts leaves out the facets that are made from side sets and surfaces, which have no element type.
func checkCounts(t *testing.T, m *mesh.Mesh, points, cells string) {
	t.Helper()
	got, want := map[string]int{}, map[string]int{}
	for c, cell := range m.Types {
		if len(m.ElementTypes) == 0 || m.Entities[c] != 0 {
			got[cell.String()]++
		}
	}
	for entry := range strings.SplitSeq(cells, ",") {
		name, count, _ := strings.Cut(entry, ":")
		want[name] = testenv.Must(strconv.Atoi(count))
	}
	if strconv.Itoa(m.NumPoints()) != points || !maps.Equal(got, want) {
		t.Errorf("got %d points and %v, want %s and %v", m.NumPoints(), got, points, want)
	}
}

// checkShapes checks the size of the top cells, how many are inverted, and that mid nodes are near their edges.
func checkShapes(t *testing.T, m *mesh.Mesh, want float64, wantInverted int) {
	t.Helper()
	sum, inverted := 0.0, 0
	for _, c := range submesh.ByDimension(m)[m.Dimension()] {
		size := cornerSize(m, int(c))
		if size < 0 {
			inverted++
		}
		sum += math.Abs(size)
	}
	if math.Abs(sum-want) > 1e-6*want || inverted != wantInverted {
		t.Errorf("the size is %.10g with %d cells inverted, want %.10g with %d", sum, inverted, want, wantInverted)
	}
	for c, cell := range m.Types {
		if cell.Order() == 2 && strayNode(m, c) >= 0 {
			t.Fatalf("node %d of cell %d, a %v, is far from its edge", strayNode(m, c), c, cell)
		}
	}
}

// cornerSize returns the length, the area or the signed volume that a cell's corners span.
func cornerSize(m *mesh.Mesh, c int) float64 {
	cell, shape := m.Cell(c), m.Types[c].Linear()
	arm := func(k int32) r3.Vec {
		return r3.Sub(submesh.Point(m.Points, cell[k]), submesh.Point(m.Points, cell[0]))
	}
	size := 0.0
	switch shape.Dimension() {
	case 1:
		return r3.Norm(arm(1))
	case 2:
		for k := int32(2); int(k) < shape.NumNodes(); k++ {
			size += r3.Norm(r3.Cross(arm(k-1), arm(k))) / 2
		}
	}
	// A fan about its centre bounds the same volume as a bilinear face.
	for _, face := range shape.Faces() {
		var centre r3.Vec
		for _, k := range face {
			centre = r3.Add(centre, r3.Scale(1/float64(len(face)), arm(k)))
		}
		for i, k := range face {
			size += r3.Dot(centre, r3.Cross(arm(k), arm(face[(i+1)%len(face)]))) / 6
		}
	}
	return size
}

// strayNode returns a node that should lie midway between two corners, but is off by a third of their distance, or -1.
func strayNode(m *mesh.Mesh, c int) int {
	cell, corners, reference := m.Cell(c), int32(m.Types[c].Linear().NumNodes()), m.Types[c].ReferenceNodes()
	offset := func(points []float64, k, i, j int32) float64 {
		a, b := submesh.Point(points, i), submesh.Point(points, j)
		return r3.Norm(r3.Sub(submesh.Point(points, k), r3.Scale(0.5, r3.Add(a, b)))) / r3.Norm(r3.Sub(a, b))
	}
	for k := corners; int(k) < len(cell); k++ {
		for i := range corners {
			for j := range i {
				if offset(reference, k, i, j) < 1e-9 && offset(m.Points, cell[k], cell[i], cell[j]) > 1.0/3 {
					return int(k)
				}
			}
		}
	}
	return -1
}

// isGroup reports whether g is what the manifest calls NAME, KIND:NAME, KIND:TAG, KIND:TAG=NAME or dimD=TAG.
func isGroup(m *mesh.Mesh, g mesh.Group, listed string) bool {
	kind, id, found := strings.Cut(listed, ":")
	if !found {
		return g.Name == listed || listed == fmt.Sprintf("dim%d=%d", g.Dimension, g.Tag)
	}
	ofPoints := len(g.Points) > 0
	tag, name, named := strings.Cut(id, "=")
	switch kind {
	case "nset", "elset", "surface": // A set of an instance has that before its name.
		own := g.Name[strings.LastIndex(g.Name, ".")+1:]
		return strings.EqualFold(own, id) && (kind == "surface" || ofPoints == (kind == "nset"))
	case "pid", "block", "nodeset", "sideset":
		return tag == strconv.Itoa(g.Tag) && (!named || g.Name == name) && ofPoints == (kind == "nodeset")
	}
	return id == strconv.Itoa(g.Tag) && len(g.Cells) > 0 && m.Types[g.Cells[0]].String() == kind
}
