// Package pos reads Gmsh's list-based views, which GetDP writes. It takes them as data, and runs no script.
package pos

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/weld"
	"github.com/dvb/dvb/internal/limits"
)

const legacySign = "$PostFormat"

var viewOpening = regexp.MustCompile(`(?m)^[ \t]*View\s*"[^"\n]*"\s*\{`)

// Detect reports whether a file has a view near its start, in the parsed form or the older one.
func Detect(head []byte) bool {
	return bytes.HasPrefix(head, []byte(legacySign)) || viewOpening.Match(head[:min(len(head), 4096)])
}

// A view has lists of elements, each with its own coordinates and its values at every step.
type view struct {
	name  string
	times []float64
	lists []*list
}

// A list is the elements of one type, and with one number of components.
type list struct {
	cell              mesh.CellType
	components, steps int
	// points has the nodes of each element, and values runs through elements, steps, nodes and components.
	points, values []float64
	// corners has the entry of the mesh's Nodes that each node is.
	corners []int32
}

// letters names the shapes, in the order that the older form lists them. That is also the order of the mesh's types.
const letters = "PLTQSHIY"

// kinds has the kind of field with each number of components.
var kinds = map[int]mesh.Kind{3: mesh.Vector, 9: mesh.Matrix}

// cellType returns a shape of the first order, or the complete one of the second.
func cellType(shape mesh.CellType, isQuadratic bool) mesh.CellType {
	if isQuadratic && shape != mesh.Vertex {
		shape, _ = mesh.TypeOf(shape, 2, [...]int{1, 3, 6, 9, 10, 27, 18, 14}[shape])
	}
	return shape
}

// Read returns the elements of all views as one mesh, with a corner field for each view.
func Read(ctx context.Context, data []byte) (*mesh.Series, error) {
	m, parse := &mesh.Mesh{Format: "pos"}, parseViews
	if bytes.HasPrefix(bytes.TrimLeft(data, "\uFEFF \t\r\n"), []byte(legacySign)) {
		parse = parseLegacy
	}
	views, err := parse(ctx, data, m)
	if err == nil {
		err = addCells(ctx, m, views)
	}
	if err != nil {
		return nil, err
	}
	return series(m, views)
}

// addCells joins the points that are equal, and the elements that then have the same nodes.
func addCells(ctx context.Context, m *mesh.Mesh, views []*view) error {
	var lists []*list
	var points []float64
	for _, v := range views {
		for _, l := range v.lists {
			lists, points, l.points = append(lists, l), append(points, l.points...), nil
		}
	}
	if len(points) == 0 {
		return errors.New("no view has an element")
	} else if err := limits.Count("cell nodes", len(points)/3); err != nil {
		return err
	}
	numbers, err := weld.Equal(ctx, points)
	if err != nil {
		return err
	}
	for p, number := range numbers {
		if int(number) == m.NumPoints() {
			m.Points = append(m.Points, points[3*p:3*p+3]...)
		}
	}
	type key struct {
		cell    mesh.CellType
		corners [8]int32
	}
	cells := map[key]int{}
	for _, l := range lists {
		width := l.cell.NumNodes()
		for range len(l.values) / (l.steps * width * l.components) {
			nodes, k := numbers[:width], key{cell: l.cell}
			numbers = numbers[width:]
			slices.Sort(k.corners[:copy(k.corners[:], nodes[:l.cell.Linear().NumNodes()])])
			c, known := cells[k]
			if !known || slices.ContainsFunc(nodes, func(p int32) bool { return !slices.Contains(m.Cell(c), p) }) {
				c, cells[k] = m.NumCells(), m.NumCells()
				m.AddCell(l.cell, nodes...)
			}
			for i, p := range nodes {
				if m.Cell(c)[i] != p {
					i = slices.Index(m.Cell(c), p)
				}
				l.corners = append(l.corners, m.Offsets[c]+int32(i))
			}
		}
	}
	return ctx.Err()
}

// A stepID is a time, and the number of earlier steps of the same view that have it. The real
// and imaginary parts of a harmonic result are two steps, which may have one time.
type stepID struct {
	time   float64
	repeat int
}

// A frame is the values of a list at one of its steps.
type frame struct {
	name string
	*list
	step int
}

func (f frame) patch() assemble.Patch {
	field := mesh.Field{Name: f.name, Components: f.components, Kind: kinds[f.components]}
	rows := make([]int32, len(f.corners)/f.cell.NumNodes())
	for i := range rows {
		rows[i] = int32(i*f.steps + f.step)
	}
	field.Values = submesh.Rows(f.values, f.cell.NumNodes()*f.components, rows)
	return assemble.Patch{Field: field, Rows: f.corners}
}

// series makes a step of each time. Views of one name are one field, and a field of one step holds at all times.
func series(m *mesh.Mesh, views []*view) (*mesh.Series, error) {
	frames, stepsOf := map[stepID][]frame{}, map[string]map[stepID]bool{}
	isTimed := false
	for _, v := range views {
		if stepsOf[v.name] == nil {
			stepsOf[v.name] = map[stepID]bool{}
		}
		for _, l := range v.lists {
			repeats := map[float64]int{}
			for k := range l.steps {
				time := float64(k)
				if k < len(v.times) {
					time = v.times[k]
				}
				if !(math.Abs(time) <= math.MaxFloat64) {
					return nil, fmt.Errorf("view %q has the time %v", v.name, time)
				}
				id := stepID{time, repeats[time]}
				frames[id], stepsOf[v.name][id] = append(frames[id], frame{v.name, l, k}), true
				repeats[time]++
				isTimed = isTimed || id != stepID{}
			}
		}
	}
	ids := slices.SortedFunc(maps.Keys(frames), func(a, b stepID) int {
		return cmp.Or(cmp.Compare(a.time, b.time), a.repeat-b.repeat)
	})
	changes := func(f frame) bool { return len(stepsOf[f.name]) > 1 }
	var still []frame
	if slices.ContainsFunc(ids, func(id stepID) bool { return slices.ContainsFunc(frames[id], changes) }) {
		for _, id := range ids {
			still = append(still, slices.DeleteFunc(slices.Clone(frames[id]), changes)...)
			frames[id] = slices.DeleteFunc(frames[id], func(f frame) bool { return !changes(f) })
		}
		ids = slices.DeleteFunc(ids, func(id stepID) bool { return len(frames[id]) == 0 })
	}
	s := &mesh.Series{Step: func(i int) (_ *mesh.Mesh, err error) {
		var patches []assemble.Patch
		for _, f := range slices.Concat(frames[ids[i]], still) {
			patches = append(patches, f.patch())
		}
		step := assemble.Share(m)
		step.CornerFields, err = assemble.Fields(len(m.Nodes), patches)
		return step, err
	}}
	for i := 0; i < len(ids) && isTimed; i++ {
		s.Times = append(s.Times, ids[i].time)
	}
	return s, limits.AtMost("time steps", len(ids), limits.MaxSteps)
}
