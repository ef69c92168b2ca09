package gmsh

import (
	"bufio"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/linalg"
)

// A list of a view is named by a letter for its values and one for its shape, as ST for scalars on a triangle.
var (
	valueLetters = map[int]byte{1: 'S', 3: 'V', 9: 'T'}
	shapeLetters = map[mesh.CellType]byte{
		mesh.Vertex: 'P', mesh.Line: 'L', mesh.Triangle: 'T', mesh.Quad: 'Q',
		mesh.Tetra: 'S', mesh.Hexahedron: 'H', mesh.Wedge: 'I', mesh.Pyramid: 'Y',
	}
)

// WriteViews adds a .pos file to the set, with a view of each point and cell field on the corners of the top cells.
func WriteViews(set *stage.Set, path string, m *mesh.Mesh) ([]string, error) {
	notes := &fit.Notes{Format: "a Gmsh view"}
	m, err := fit.Cells(notes, m, func(t mesh.CellType) bool { return shapeLetters[t] != 0 })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var views []view
	leftOut := slices.Concat(m.CornerFields, m.GlobalFields)
	for i, f := range slices.Concat(m.PointFields, m.CellFields) {
		if fields.Is(f, mesh.Symmetric) || fields.Is(f, mesh.Matrix) {
			f = fields.Entries(f, fields.ByRows)
		}
		if f = fields.Standard(f); valueLetters[f.Components] == 0 {
			leftOut = append(leftOut, f)
			continue
		}
		f.Name = notes.Renamed("field", f.Name, strings.Map(plain, f.Name))
		views = append(views, view{f, i >= len(m.PointFields)})
	}
	if views == nil {
		notes.Addf("the mesh has no scalar, vector or matrix to show, so its one view is 0 everywhere")
		views = []view{{mesh.Field{Name: "mesh", Components: 1, Values: make([]float64, m.NumCells())}, true}}
	}
	notes.Fields("fields but scalars, vectors and matrices on points or cells", leftOut)
	return notes.List, set.Write(path, func(w *bufio.Writer) error {
		for _, v := range views {
			v.write(w, m)
		}
		return nil
	})
}

// plain replaces what could end a string, since Gmsh runs a .pos as a script.
func plain(r rune) rune {
	if r == '"' || r == '\\' || r == '%' || !unicode.IsPrint(r) {
		return '_'
	}
	return r
}

type view struct {
	mesh.Field
	onCells bool
}

// write leaves out the cells that lack a value.
func (v view) write(w *bufio.Writer, m *mesh.Mesh) {
	fmt.Fprintf(w, "View \"%s\" {\n", v.Name)
	var places, values []float64
	var line []byte
	top := m.Dimension()
	for c, t := range m.Types {
		places, values = places[:0], values[:0]
		for _, p := range m.Cell(c) {
			row := int(p)
			if v.onCells {
				row = c
			}
			places = append(places, m.Points[3*int(p):][:3]...)
			for j := range v.Components {
				values = append(values, v.At(row, j))
			}
		}
		if t.Dimension() == top && linalg.Finite(values) {
			line = append(line[:0], valueLetters[v.Components], shapeLetters[t])
			line = appendList(appendList(line, '(', places, ')'), '{', values, '}')
			_, _ = w.Write(append(line, ";\n"...)) // The writer keeps its error for the flush.
		}
	}
	fmt.Fprintln(w, "};")
}

func appendList(line []byte, open byte, numbers []float64, end byte) []byte {
	for _, x := range numbers {
		line, open = strconv.AppendFloat(append(line, open), x, 'g', -1, 64), ','
	}
	return append(line, end)
}
