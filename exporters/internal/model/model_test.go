package model_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/exporters/internal/model"
	"github.com/dvb/dvb/formats/mesh"
)

// tetrahedron has a named face, edge and corner, an unnamed face, and a fin of two triangles, one of them on a face.
func tetrahedron() *mesh.Mesh {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 0}}
	m.AddCell(mesh.Vertex, 3)
	m.AddCell(mesh.Line, 0, 3)
	m.AddCell(mesh.Triangle, 0, 1, 3)
	m.AddCell(mesh.Triangle, 1, 2, 3)
	m.AddCell(mesh.Triangle, 0, 1, 2)
	m.AddCell(mesh.Triangle, 1, 4, 2)
	m.AddCell(mesh.Line, 1, 4)
	m.AddCell(mesh.Tetra, 0, 1, 2, 3)
	m.Groups = []mesh.Group{
		{Name: "tip", Cells: []int32{0}}, {Name: "post", Dimension: 1, Cells: []int32{1}},
		{Name: "wall", Dimension: 2, Cells: []int32{2}}, {Name: "fin", Dimension: 2, Cells: []int32{4, 5}},
		{Name: "rim", Dimension: 1, Cells: []int32{6}}, {Name: "solid", Dimension: 3, Cells: []int32{7}},
	}
	return m
}

func describe(d *model.Model) string {
	return fmt.Sprint(d.Elements, d.ElementSets, d.SideSets, d.NodeSets)
}

func TestCellsOnHigherOnesBecomeSets(t *testing.T) {
	var notes fit.Notes
	d := model.New(&notes, tetrahedron(), nil)
	const want = "[4 5 7] [{fin 0 [4 5]} {solid 0 [7]}] [{wall 0 [2]} {rim 0 [6]}] " +
		"[{tip 0 [3]} {post 0 [0 3]} {wall 0 [0 1 3]} {rim 0 [1 4]}]"
	if describe(d) != want || d.Side(2).Cell != 7 || d.Side(6).Cell != 5 {
		t.Errorf("got %s, want %s", describe(d), want)
	}
	if got := strings.Join(notes.List, "\n"); !strings.Contains(got, "1 facets") || !strings.Contains(got, `"post"`) {
		t.Errorf("the notes are %q", got)
	}
}

func TestASolversOwnElementsAndChosenOnesStay(t *testing.T) {
	m := tetrahedron()
	m.Entities, m.ElementTypes = []int32{0, 0, 1, 0, 0, 0, 0, 0}, map[int32]string{1: "S3"}
	if got := model.New(new(fit.Notes), m, []int32{0}).Elements; !slices.Equal(got, []int32{0, 2, 4, 5, 7}) {
		t.Errorf("the elements are %v", got)
	}
}

// Mirroring the points of a reference cell inverts it. Mirrored again by its node order, it must be an affine image of
// the reference cell, with a positive determinant.
func TestInvertedCellsAreMirroredWithAllTheirNodes(t *testing.T) {
	for shape := mesh.Triangle; shape <= mesh.Pyramid; shape++ {
		for n := shape.NumNodes(); n <= 27; n++ {
			cell, ok := mesh.TypeOf(shape, min(n-shape.NumNodes()+1, 2), n)
			if !ok {
				continue
			}
			m := &mesh.Mesh{Points: cell.ReferenceNodes()}
			var nodes []int32
			for k := range n {
				m.Points[3*k], nodes = -m.Points[3*k], append(nodes, int32(k))
			}
			m.AddCell(cell, nodes...)
			d := model.New(new(fit.Notes), m, nil)
			if !slices.Equal(m.Nodes, nodes) || !isTurnedCopy(d.Mesh, cell.ReferenceNodes()) {
				t.Errorf("%v gets the nodes %v", cell, d.Nodes)
			}
		}
	}
}

// isTurnedCopy reports whether the only cell of m is the reference cell, turned about an axis along z.
func isTurnedCopy(m *mesh.Mesh, reference []float64) bool {
	at := func(k int) complex128 { return complex(m.Points[3*m.Nodes[k]], m.Points[3*m.Nodes[k]+1]) }
	for k := range m.Nodes {
		gap := at(k) - at(0) - (at(1)-at(0))*complex(reference[3*k], reference[3*k+1])
		if math.Hypot(real(gap), imag(gap)) > 1e-12 || m.Points[3*m.Nodes[k]+2] != reference[3*k+2] {
			return false
		}
	}
	return true
}
