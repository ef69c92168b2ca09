package vtkcell

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
)

// The arrays that carry what VTK has no place for.
const (
	// idName holds the source's numbers, on points and on cells.
	idName = "source_id"
	// entityName holds each cell's geometric entity.
	entityName = "source_entity"
	// tagName holds the number of the earliest group that a cell is in, or 0.
	tagName = "group_tag"
	// The point or cell array "group:NAME" is 1 on a group's members, and the
	// global one holds its dimension, its tag and its number in tagName.
	// Groups that share a name go on with "group2:NAME".
	groupPrefix = "group"
	// The cell array "corner:NAME" holds a corner field's tuples side by side,
	// in the mesh's node order, and the global one holds the size of a tuple.
	cornerPrefix = "corner:"
)

// maxMasks is the number of groups past which a group gets no array of its own if tagName tells its cells.
const maxMasks = 64

// Arrays is everything in a mesh but its points and cells.
type Arrays struct {
	Point, Cell, Global []Array
}

// A Target tells what a format can hold.
type Target struct {
	// Forbidden lists the characters that may not appear in a name.
	Forbidden string
	// Piece keeps the set of arrays and their types from depending on the values, so that
	// the pieces of a mesh agree: each group gets a cell array, one of lower dimension a point array
	// too, and integers of no stated type are Int64.
	Piece bool
	// NoLabels tells that the format has no names for components.
	NoLabels bool
}

// Flatten returns the fields, ids, entities and groups of m as arrays with
// clean and distinct names, and notes on what it changed. [Restore] undoes it. Vectors and matrices get VTK's form.
func Flatten(m *mesh.Mesh, target Target) (Arrays, []string) {
	f := flattener{m: m, Target: target}
	if m.PointIDs != nil {
		f.Point = append(f.Point, f.array(mesh.Field{Name: idName, Components: 1, Ints: m.PointIDs}))
	}
	if m.CellIDs != nil {
		f.Cell = append(f.Cell, f.array(mesh.Field{Name: idName, Components: 1, Ints: m.CellIDs}))
	}
	if m.Entities != nil {
		f.Cell = append(f.Cell, NewArray(entityName, 1, m.Entities))
	}
	f.addGroups()
	f.addCorners()
	f.Point = f.withFields(f.Point, m.PointFields, "point field")
	f.Cell = f.withFields(f.Cell, m.CellFields, "cell field")
	f.Global = f.withFields(f.Global, m.GlobalFields, "global field")
	return f.Arrays, f.notes
}

type flattener struct {
	Arrays
	Target
	m     *mesh.Mesh
	notes []string
}

func (f *flattener) note(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

func (f *flattener) renamed(what, from, to string) {
	if from != to {
		f.note("%s %q is written as %q", what, from, to)
	}
}

func (f *flattener) array(field mesh.Field) Array {
	a := NewArray(field.Name, field.Components, field.Values)
	if field.Ints != nil {
		a = NewArray(field.Name, field.Components, field.Ints)
	}
	if Scalar(field.Type).holds(field) {
		a.Type = Scalar(field.Type)
	} else if field.Ints != nil && f.Piece {
		a.Type = Int64
	}
	a.Roles, a.Kind = field.Roles, field.Kind
	return a
}

// withFields puts the user's fields before the arrays made here, whose names they must avoid.
func (f *flattener) withFields(made []Array, list []mesh.Field, what string) []Array {
	taken := Names{}
	for _, a := range made {
		taken[a.Name] = 1
	}
	var arrays []Array
	for _, field := range list {
		if f.NoLabels {
			field = fields.Standard(field)
		} else {
			field = fields.Labelled(field)
		}
		a := f.array(field)
		a.Name = taken.Unique(cmp.Or(Clean(field.Name, f.Forbidden), "unnamed"))
		f.renamed(what, field.Name, a.Name)
		a.Labels = slices.Clone(field.Labels)
		for i, label := range a.Labels {
			a.Labels[i] = Clean(label, "")
			f.renamed("component", label, a.Labels[i])
		}
		if a.Name == ghostTypes && field.Ints != nil { // VTK heeds it in this type only
			a.Type = UInt8
		}
		arrays = append(arrays, a)
	}
	return append(arrays, made...)
}

func (f *flattener) addGroups() {
	m := f.m
	numbers, tags := groupNumbers(m.Groups), []int32(nil)
	hasCells := func(g mesh.Group) bool { return len(g.Cells) > 0 }
	if len(m.Groups) > 0 && (f.Piece || slices.ContainsFunc(m.Groups, hasCells)) {
		tags = make([]int32, m.NumCells())
		for i, g := range slices.Backward(m.Groups) {
			for _, c := range g.Cells {
				tags[c] = numbers[i]
			}
		}
		f.Cell = append(f.Cell, NewArray(tagName, 1, tags))
	}
	var tagged map[tagKey][]int32
	if len(m.Groups) > maxMasks && !f.Piece {
		tagged = cellsByTag(m, tags)
	}
	taken, cleaned := Names{}, f.groupNames()
	for i, g := range m.Groups {
		clean := cleaned[g.Name]
		f.renamed("group", g.Name, clean)
		variant := func(n int) string { return fmt.Sprint(groupPrefix, n, ":", clean) }
		name := taken.numbered(groupPrefix+":"+clean, variant)
		told := tagged != nil && slices.Equal(g.Cells, tagged[tagKey{g.Dimension, numbers[i]}])
		if len(g.Points) > 0 || f.Piece && g.Dimension < m.Dimension() {
			f.Point = append(f.Point, mask(name, m.NumPoints(), g.Points))
		}
		if !told && (len(g.Cells) > 0 || len(g.Points) == 0) || f.Piece {
			f.Cell = append(f.Cell, mask(name, m.NumCells(), g.Cells))
		}
		number := int64(0) // A group of points must not claim the cells that share its tag.
		if len(g.Cells) > 0 || f.Piece {
			number = int64(numbers[i])
		}
		f.Global = append(f.Global, NewArray(name, 1, []int64{int64(g.Dimension), int64(g.Tag), number}))
	}
}

// groupNames gives the name of each group a clean one. Different names stay different.
func (f *flattener) groupNames() map[string]string {
	names, taken := map[string]string{}, Names{}
	for _, wasClean := range []bool{true, false} {
		for _, g := range f.m.Groups {
			clean := Clean(g.Name, f.Forbidden)
			if _, done := names[g.Name]; !done && (clean == g.Name) == wasClean {
				names[g.Name] = taken.Unique(clean)
			}
		}
	}
	return names
}

// groupNumbers returns each group's tag, or an unused number where it has none that fits.
func groupNumbers(groups []mesh.Group) []int32 {
	numbers, used := make([]int32, len(groups)), map[int32]bool{0: true}
	for i, g := range groups {
		if g.Tag == int(int32(g.Tag)) {
			numbers[i], used[int32(g.Tag)] = int32(g.Tag), true
		}
	}
	next := int32(0)
	for i := range numbers {
		if numbers[i] == 0 {
			for used[next] {
				next++
			}
			numbers[i], used[next] = next, true
		}
	}
	return numbers
}

// A tagKey names a group as Gmsh does: groups of different dimensions may share a number.
type tagKey struct {
	dimension int
	number    int32
}

func cellsByTag[T int32 | int64](m *mesh.Mesh, tags []T) map[tagKey][]int32 {
	cells := map[tagKey][]int32{}
	for lo, hi := 0, 0; lo < len(tags); lo = hi {
		key := tagKey{m.Types[lo].Dimension(), int32(tags[lo])}
		list := cells[key]
		for ; hi < len(tags) && tags[hi] == tags[lo] && m.Types[hi] == m.Types[lo]; hi++ {
			list = append(list, int32(hi))
		}
		cells[key] = list
	}
	return cells
}

func (f *flattener) addCorners() {
	m, taken := f.m, Names{}
	if len(m.CornerFields) == 0 {
		return
	}
	widest := 1
	for c := range m.Types {
		widest = max(widest, len(m.Cell(c)))
	}
	for _, field := range m.CornerFields {
		const maxPadding = 32
		field = fields.Standard(field)
		if widest*m.NumCells() > maxPadding*len(m.Nodes) {
			f.note("field %q, which has a value at each node of each cell, is left out: "+
				"the cells differ too much in size", field.Name)
			continue
		}
		width := widest * field.Components
		values := slices.Repeat([]float64{math.NaN()}, width*m.NumCells())
		for c := range m.Types {
			for i := range len(m.Cell(c)) * field.Components {
				values[c*width+i] = field.At(int(m.Offsets[c]), i)
			}
		}
		name := taken.Unique(cornerPrefix + Clean(field.Name, f.Forbidden))
		f.renamed("field", field.Name, strings.TrimPrefix(name, cornerPrefix))
		f.Cell = append(f.Cell, NewArray(name, width, values))
		f.Global = append(f.Global, NewArray(name, 1, []int32{int32(field.Components)}))
	}
}
