// Package mshtest compares a mesh with what real Gmsh finds in an msh file.
package mshtest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// A Model is a file as Gmsh's API shows it.
type Model struct {
	Path       string
	Complaints []string
	Nodes      map[int64][3]float64
	Elements   []element
	Groups     []Group
	Views      []struct {
		Name, Kind string
		Step       int
		Time       float64
		Values     map[int64][]float64
	}
}

// A Group is a physical group.
type Group struct {
	Name           string
	Dimension, Tag int
	Elements       []element
}

type element struct {
	Tag   int64
	Type  int
	Nodes []int64
}

// Open has one Gmsh process open all the files.
func Open(t *testing.T, paths ...string) []Model {
	t.Helper()
	script := filepath.Join(testenv.Root(t), "internal", "codec", "msh", "mshtest", "testdata", "dump.py")
	var models []Model
	if err := json.Unmarshal([]byte(testenv.Python(t, append([]string{script}, paths...)...)), &models); err != nil {
		t.Fatal(err)
	}
	for i := range models {
		models[i].Path = paths[i]
	}
	return models
}

// Agrees checks that the model has the cells, the groups and the field values of m, which is the given step.
// Cells are known by type and coordinates, so that renumbering and the repeats of version 2 do not matter.
func (g Model) Agrees(t *testing.T, m *mesh.Mesh, step int) {
	t.Helper()
	if len(g.Complaints) > 0 {
		t.Errorf("%s: Gmsh says %q", g.Path, g.Complaints)
	}
	theirs, ours := g.facts(step), facts(m)
	for _, side := range []struct {
		name       string
		has, other map[string]bool
	}{{"Gmsh", theirs, ours}, {"the mesh", ours, theirs}} {
		var only []string
		for fact := range side.has {
			if !side.other[fact] {
				only = append(only, fact)
			}
		}
		if len(only) > 0 {
			t.Errorf("%s: only %s has %d facts, such as %.400s", g.Path, side.name, len(only), slices.Min(only))
		}
	}
}

func (g Model) facts(step int) map[string]bool {
	facts, cells := map[string]bool{}, map[int64]string{}
	for _, e := range g.Elements {
		cells[e.Tag] = fmt.Sprint("type ", e.Type)
		for _, node := range e.Nodes {
			cells[e.Tag] += fmt.Sprint(g.Nodes[node])
		}
		facts[cells[e.Tag]] = true
	}
	for _, group := range g.Groups {
		name := cmp.Or(group.Name, msh.DefaultName(group.Dimension, group.Tag))
		for _, e := range group.Elements {
			facts[fmt.Sprintf("group %q %d has %s", name, group.Tag, cells[e.Tag])] = true
		}
	}
	for _, view := range g.Views {
		for tag, values := range view.Values {
			place := cells[tag]
			if view.Kind == "NodeData" {
				place = fmt.Sprint(g.Nodes[tag])
			}
			if view.Step == step {
				facts[fmt.Sprintf("%s %q is %v at %s", view.Kind, view.Name, values, place)] = true
			}
		}
	}
	return facts
}

func facts(m *mesh.Mesh) map[string]bool {
	facts := map[string]bool{}
	values := func(kind string, fields []mesh.Field, lo, hi int, place any) {
		for _, f := range fields {
			var tuples []float64
			for i := lo * f.Components; i < hi*f.Components; i++ {
				tuples = append(tuples, f.At(i/f.Components, i%f.Components))
			}
			if !math.IsNaN(tuples[0]) && f.Name != msh.PartitionField {
				facts[fmt.Sprintf("%s %q is %v at %v", kind, f.Name, tuples, place)] = true
			}
		}
	}
	for i := range m.NumPoints() {
		values("NodeData", m.PointFields, i, i+1, m.Points[3*i:3*i+3])
	}
	cells := make([]string, m.NumCells())
	for c, t := range m.Types {
		cells[c] = fmt.Sprint("type ", msh.Number(t))
		for _, node := range m.Cell(c) {
			cells[c] += fmt.Sprint(m.Points[3*node : 3*node+3])
		}
		facts[cells[c]] = true
		values("ElementData", m.CellFields, c, c+1, cells[c])
		values("ElementNodeData", m.CornerFields, int(m.Offsets[c]), int(m.Offsets[c+1]), cells[c])
	}
	for _, g := range m.Groups {
		for _, c := range g.Cells {
			facts[fmt.Sprintf("group %q %d has %s", g.Name, g.Tag, cells[c])] = true
		}
	}
	return facts
}
