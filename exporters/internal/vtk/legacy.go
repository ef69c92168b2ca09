package vtk

import (
	"bufio"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/codec/vtu"
	"github.com/dvb/dvb/internal/limits"
)

// longestName is the most bytes that VTK's legacy reader takes as one word.
const longestName = 255

var legacyTypes = map[vtkcell.Scalar]string{
	vtkcell.Bit: "bit", vtkcell.Int8: "signed_char", vtkcell.UInt8: "unsigned_char",
	vtkcell.Int16: "short", vtkcell.UInt16: "unsigned_short", vtkcell.Int32: "int", vtkcell.UInt32: "unsigned_int",
	vtkcell.Int64: "vtktypeint64", vtkcell.UInt64: "vtktypeuint64",
	vtkcell.Float32: "float", vtkcell.Float64: "double",
}

// WriteLegacy adds m to the set as the legacy file path, in version 4.2, which old and new programs read.
func WriteLegacy(set *stage.Set, path string, m *mesh.Mesh, opt vtu.Options) ([]string, error) {
	cells, notes := vtkcell.Encode(m, vtkcell.Order{NewWedges: opt.NewWedges, OldHexahedra: true})
	arrays, arrayNotes := vtkcell.Flatten(m, vtkcell.Target{})
	l := legacy{ascii: opt.ASCII, notes: append(notes, arrayNotes...)}
	encoding := "BINARY"
	if opt.ASCII {
		encoding, l.notes = "ASCII", append(l.notes, vtkcell.ASCIINotes(m)...)
	}
	err := set.Write(path, func(w *bufio.Writer) error {
		l.w = w
		fmt.Fprintf(w, "# vtk DataFile Version 4.2\nwritten by dvb\n%s\nDATASET UNSTRUCTURED_GRID\n", encoding)
		l.field("", arrays.Global)
		points := vtkcell.PointArray(m)
		fmt.Fprintf(w, "POINTS %d %s\n", m.NumPoints(), legacyTypes[points.Type])
		l.values(points)
		if err := l.cells(cells); err != nil {
			return err
		}
		l.field(fmt.Sprintf("POINT_DATA %d\n", m.NumPoints()), arrays.Point)
		l.field(fmt.Sprintf("CELL_DATA %d\n", m.NumCells()), arrays.Cell)
		return nil
	})
	return l.notes, err
}

type legacy struct {
	w     *bufio.Writer
	ascii bool
	notes []string
}

// cells writes each cell as a count and that many numbers: its points, or a polyhedron's face stream.
func (l *legacy) cells(cells vtkcell.Cells) error {
	stream := make([]int32, 0, len(cells.Nodes)+len(cells.Types))
	for c, t := range cells.Types {
		entries := cells.Nodes[cells.Offsets[c]:cells.Offsets[c+1]]
		if t == vtkcell.Polyhedron {
			entries = vtkcell.AppendFaces(nil, cells.Faces[c])
		}
		stream = append(append(stream, int32(len(entries))), entries...)
	}
	if err := limits.Count("numbers in a legacy cell list", len(stream)); err != nil {
		return err
	}
	fmt.Fprintf(l.w, "CELLS %d %d\n", len(cells.Types), len(stream))
	if l.ascii { // Some programs expect a line for each cell.
		for rest := stream; len(rest) > 0; rest = rest[1+rest[0]:] {
			line := strconv.AppendInt(l.w.AvailableBuffer(), int64(rest[0]), 10)
			for _, p := range rest[1 : 1+rest[0]] {
				line = strconv.AppendInt(append(line, ' '), int64(p), 10)
			}
			l.w.Write(append(line, '\n'))
		}
	} else {
		l.values(vtkcell.NewArray("", 1, stream))
	}
	fmt.Fprintf(l.w, "CELL_TYPES %d\n", len(cells.Types))
	types := vtkcell.NewArray("", 1, cells.Types)
	types.Type = vtkcell.Int32
	l.values(types)
	return nil
}

// field writes arrays under a heading: those with a role as attributes, and the rest, or all global ones, as a FIELD.
func (l *legacy) field(heading string, arrays []vtkcell.Array) {
	if len(arrays) == 0 {
		return
	}
	l.w.WriteString(heading)
	taken := vtkcell.Names{"NULL_ARRAY": 1} // VTK's word for an absent array
	for i, a := range arrays {
		arrays[i].Name = taken.Unique(shorten(a.Name))
		if arrays[i].Name != a.Name {
			l.notes = append(l.notes, fmt.Sprintf("array %q is written as %q", a.Name, arrays[i].Name))
		}
	}
	for _, role := range vtkcell.Roles {
		i := role.Active(arrays)
		if heading != "" && i >= 0 && l.attribute(role, arrays[i]) {
			arrays = slices.Delete(arrays, i, i+1)
		}
	}
	if len(arrays) > 0 {
		fmt.Fprintf(l.w, "FIELD FieldData %d\n", len(arrays))
	}
	for _, a := range arrays {
		fmt.Fprintf(l.w, "%s %d %d %s\n", escape(a.Name), a.Components, a.Len/a.Components, legacyTypes[a.Type])
		l.values(a)
		l.labels(a.Labels)
	}
}

// attribute writes an array in a role, and reports whether version 4.2 has a way to.
func (l *legacy) attribute(role vtkcell.Role, a vtkcell.Array) bool {
	name, scalar := escape(a.Name), legacyTypes[a.Type]
	switch {
	case role.Keyword == "" || role.Keyword == "SCALARS" && a.Components > 4:
		return false
	case role.Keyword == "TENSORS" && a.Components == 6: // Few readers know TENSORS6.
		return false
	case role.Keyword == "SCALARS":
		fmt.Fprintf(l.w, "SCALARS %s %s %d\nLOOKUP_TABLE default\n", name, scalar, a.Components)
	case role.Keyword == "TEXTURE_COORDINATES":
		fmt.Fprintf(l.w, "TEXTURE_COORDINATES %s %d %s\n", name, a.Components, scalar)
	default:
		fmt.Fprintf(l.w, "%s %s %s\n", role.Keyword, name, scalar)
	}
	l.values(a)
	l.labels(a.Labels)
	return true
}

// labels writes the names of components. An empty line would end the list,
// so a component without a name gets its number.
func (l *legacy) labels(labels []string) {
	if len(labels) == 0 {
		return
	}
	l.w.WriteString("METADATA\nCOMPONENT_NAMES\n")
	for i, label := range labels {
		if label == "" {
			label = strconv.Itoa(i)
		}
		fmt.Fprintln(l.w, escape(shorten(label)))
	}
	l.w.WriteByte('\n')
}

// values writes an array as text, or as big-endian binary.
func (l *legacy) values(a vtkcell.Array) {
	if l.ascii {
		a.WriteText(l.w)
		return
	}
	a = a.Packed()
	size := a.Type.Size()
	buffer := make([]byte, min(a.Len, 1<<14)*size)
	for at := 0; at < a.Len; at += len(buffer) / size {
		piece := buffer[:min(len(buffer), (a.Len-at)*size)]
		a.Put(piece, at)
		for value := range slices.Chunk(piece, size) {
			slices.Reverse(value)
		}
		if _, err := l.w.Write(piece); err != nil {
			return // The writer keeps the error.
		}
	}
	l.w.WriteByte('\n')
}

// escape makes a name one word of ASCII, in the way that VTK undoes.
func escape(name string) string {
	var b strings.Builder
	for _, c := range []byte(name) {
		if c <= ' ' || c > '~' || c == '"' || c == '%' {
			fmt.Fprintf(&b, "%%%02X", c)
		} else {
			b.WriteByte(c)
		}
	}
	return b.String()
}

// shorten cuts a name that is too long once escaped, leaving room for a number that makes it unique.
func shorten(name string) string {
	const room = 8
	if len(escape(name)) <= longestName {
		return name
	}
	length := 0
	for i, r := range name {
		length += len(escape(string(r)))
		if length > longestName-room {
			return name[:i]
		}
	}
	return name
}
