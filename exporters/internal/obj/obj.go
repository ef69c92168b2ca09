// Package obj writes the polygons, lines and points of Wavefront OBJ.
package obj

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/stage"
)

type writer struct {
	fit.Notes
	m     *mesh.Mesh
	color *mesh.Field
	// lists has the texture coordinates and the normals.
	lists [2]list
	// partOf gives each cell its position in statements, which has the g statement for each set of groups.
	partOf     []int32
	statements []string
}

// A list is the vt or the vn statements: the tuples of a field on the points or on the corners.
type list struct {
	keyword  string
	field    *mesh.Field
	onPoints bool
	// rows has the tuples that have values, and numbers the place of each tuple among them, from 1, or 0.
	rows, numbers []int32
}

// Write adds the surface at path to set, and returns its notes. Of a volume it writes the boundary.
func Write(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh) (notes []string, err error) {
	w := &writer{Notes: fit.Notes{Format: "OBJ"}}
	w.m, err = fit.Surface(ctx, &w.Notes, m)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	w.chooseFields()
	w.nameGroups()
	w.Unnumbered(w.m)
	return w.List, set.Write(path, func(out *bufio.Writer) error { return w.write(ctx, out) })
}

// roles gives what a field of another name may be declared as.
var roles = map[string]string{"normal": "Normals", "texture": "TCoords"}

// take removes from fields the one with a name or its role, and from least to most components. It returns that or nil.
func take(fields *[]mesh.Field, name string, least, most int) *mesh.Field {
	for i, f := range *fields {
		named := f.Name == name || slices.Contains(f.Roles, roles[name])
		if named && least <= f.Components && f.Components <= most {
			*fields = slices.Concat((*fields)[:i], (*fields)[i+1:])
			return &f
		}
	}
	return nil
}

func (w *writer) chooseFields() {
	points, corners := w.m.PointFields, w.m.CornerFields
	w.color = take(&points, "color", 3, 3)
	choose := func(keyword, name string, least int) list {
		l := list{keyword: keyword, field: take(&corners, name, least, 3)}
		if l.field == nil {
			l.field, l.onPoints = take(&points, name, least, 3), true
		}
		for i := 0; l.field != nil && i < l.field.Len(); i++ {
			l.numbers = append(l.numbers, 0)
			if hasValue(l.field, i) {
				l.rows = append(l.rows, int32(i))
				l.numbers[i] = int32(len(l.rows))
			}
		}
		return l
	}
	w.lists = [2]list{choose("vt", "texture", 1), choose("vn", "normal", 3)}
	w.Fields("fields but color, normal and texture", points, w.m.CellFields, corners, w.m.GlobalFields)
}

func hasValue(f *mesh.Field, i int) bool { return f != nil && !math.IsNaN(f.At(i, 0)) }

func (w *writer) nameGroups() {
	legal := func(r rune) bool { return unicode.IsGraphic(r) && !unicode.IsSpace(r) && r != '#' && r != '\\' }
	// Groups of different dimensions may share a name, since their cells tell them apart.
	var taken [3]deck.Names
	var names, leftOut []string
	var sets [][]int32
	for _, g := range w.m.Groups {
		if len(g.Points) > 0 || len(g.Cells) == 0 {
			leftOut = append(leftOut, g.Name)
		}
		if len(g.Cells) > 0 {
			among := &taken[w.m.Types[g.Cells[0]].Dimension()]
			among.Legal = legal
			names, sets = append(names, w.Renamed("group", g.Name, among.Fit(g.Name))), append(sets, g.Cells)
		}
	}
	w.LeaveOut("groups without cells", leftOut)
	var parts [][]int
	w.partOf, parts = fit.Partition(w.m.NumCells(), sets)
	for _, groups := range parts {
		statement := "g"
		for _, i := range groups {
			statement += " " + names[i]
		}
		w.statements = append(w.statements, statement+"\n")
	}
}

func (w *writer) write(ctx context.Context, out *bufio.Writer) error {
	if err := deck.Rows(ctx, out, w.m.NumPoints(), w.appendVertices); err != nil {
		return err
	}
	for _, l := range w.lists {
		if err := deck.Rows(ctx, out, len(l.rows), l.appendRows); err != nil {
			return err
		}
	}
	return deck.Rows(ctx, out, w.m.NumCells(), w.appendCells)
}

func appendTuple(b []byte, f *mesh.Field, i int) []byte {
	for j := range f.Components {
		b = strconv.AppendFloat(append(b, ' '), f.At(i, j), 'g', -1, 64)
	}
	return b
}

func (w *writer) appendVertices(b []byte, lo, hi int) []byte {
	places := &mesh.Field{Components: 3, Values: w.m.Points}
	for i := lo; i < hi; i++ {
		b = appendTuple(append(b, 'v'), places, i)
		if hasValue(w.color, i) {
			b = appendTuple(b, w.color, i)
		}
		b = append(b, '\n')
	}
	return b
}

func (l list) appendRows(b []byte, lo, hi int) []byte {
	for _, row := range l.rows[lo:hi] {
		b = append(appendTuple(append(b, l.keyword...), l.field, int(row)), '\n')
	}
	return b
}

// at returns the number of the list's entry at an entry of m.Nodes, or 0.
func (l list) at(m *mesh.Mesh, corner int32) int64 {
	switch {
	case l.field == nil:
		return 0
	case l.onPoints:
		return int64(l.numbers[m.Nodes[corner]])
	}
	return int64(l.numbers[corner])
}

// appendCells writes each corner of a face as v, v/vt, v//vn or v/vt/vn. A line has no normals, and a point neither.
func (w *writer) appendCells(b []byte, lo, hi int) []byte {
	m := w.m
	for c := lo; c < hi; c++ {
		if c == 0 && w.partOf[c] != 0 || c > 0 && w.partOf[c] != w.partOf[c-1] {
			b = append(b, w.statements[w.partOf[c]]...)
		}
		dimension := m.Types[c].Dimension()
		b = append(b, "plf"[dimension])
		for corner := m.Offsets[c]; corner < m.Offsets[c+1]; corner++ {
			b = deck.AppendInt(append(b, ' '), int64(m.Nodes[corner])+1)
			slashes := "//"
			if texture := w.lists[0].at(m, corner); texture > 0 && dimension > 0 {
				b, slashes = deck.AppendInt(append(b, '/'), texture), "/"
			}
			if normal := w.lists[1].at(m, corner); normal > 0 && dimension > 1 {
				b = deck.AppendInt(append(b, slashes...), normal)
			}
		}
		b = append(b, '\n')
	}
	return b
}
