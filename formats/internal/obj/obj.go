// Package obj reads the polygons, lines and points of Wavefront OBJ.
package obj

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

var (
	// display lists the statements that only say how to draw the mesh.
	display = strings.Fields("s mtllib mg lod maplib usemap bevel c_interp d_interp shadow_obj trace_obj ctech stech")
	// unread lists those of free-form shapes, and those that some programs add.
	unread = strings.Fields("vp cstype deg bmat step curv curv2 surf parm trim hole scrv sp end con call csh vc vw t")
)

type reader struct {
	m     *mesh.Mesh
	color mesh.Field
	// lists holds what the corners of a cell index: vertices, texture coordinates and normals.
	lists   [3]list
	corners [3][]int32
	groups  grouper
	skipped map[string]bool
	// strays counts the lines that are no statement, and firstStray is the offset of the earliest.
	strays, firstStray int
}

// Detect reports whether a file's opening text is OBJ: after any comments and names comes a vertex.
// A few stray lines may come before it, if it is a whole one.
func Detect(head []byte) bool {
	const mostStrays = 8
	s := text.NewScanner(head)
	for strays := 0; s.More() && strays <= mostStrays; {
		line := source.Statement(s)
		word := string(line.Word())
		switch {
		case word == "v" || word == "vn" || word == "vt":
			line.Float()
			if strays > 0 {
				line.Floats(make([]float64, 2))
			}
			return line.Err() == nil
		case word != "g" && word != "o" && word != "usemtl" && !slices.Contains(display, word):
			strays++
		}
	}
	return false
}

// Read returns the mesh in data, and keeps no reference to it.
func Read(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	data, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	r := &reader{m: &mesh.Mesh{Format: "OBJ"}, skipped: map[string]bool{}}
	r.color = mesh.Field{Name: "color", Components: 3}
	r.groups.limit = limits.FileExpanded(len(data)) / 4
	s := text.NewScanner(bytes.TrimRight(data, "\x00\x1a"))
	var line text.Scanner
	for n := 0; s.More(); n++ {
		if n%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		line = statement(s)
		r.read(&line)
		if line.Err() != nil {
			return nil, line.Err()
		}
	}
	return r.finish(data)
}

// statement is [source.Statement], with the lines that a backslash joins to it.
func statement(s *text.Scanner) text.Scanner {
	line := source.Statement(s)
	for last := line; s.More() && continues(last.Data[last.Pos:]); line.Data = last.Data {
		last = source.Statement(s)
	}
	return line
}

// continues reports whether a line ends in a backslash that stands alone, and so is no part of a path.
func continues(line []byte) bool {
	n := len(line)
	return n >= 2 && line[n-1] == '\\' && text.IsSpace(line[n-2])
}

// more reports whether the statement has another argument.
func more(line *text.Scanner) bool {
	for line.More() && line.Data[line.Pos] == '\\' && len(line.Peek()) == 1 {
		line.Pos++
	}
	return line.Remaining() > 0
}

func (r *reader) read(line *text.Scanner) {
	word := line.Word()
	switch string(word) {
	case "":
	case "v":
		r.readVertex(line)
	case "vt":
		r.lists[textures].read(line, 1)
	case "vn":
		r.lists[normals].read(line, 3)
	case "f", "fo", "l", "p":
		r.readCells(line, word[0])
	case "g", "o", "usemtl":
		r.groups.read(line, word[0])
	default:
		if slices.Contains(unread, string(word)) {
			r.skipped[string(word)] = true
		} else if isMangled(word) {
			line.Expected("a statement such as v or f", word)
		} else if !slices.Contains(display, string(word)) {
			r.strays++
			r.firstStray = cmp.Or(r.firstStray, line.Pos)
		}
	}
}

// isMangled reports whether a line that opens with an unknown word may be what is left
// of a vertex or a cell, as "V", "v1.5" and "12" may. To pass over it would misread the mesh.
func isMangled(word []byte) bool {
	letters := bytes.Map(func(r rune) rune {
		if r < utf8.RuneSelf && unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, word)
	switch string(letters) {
	case "v", "vt", "vn", "f", "l", "p":
		return true
	}
	digits := bytes.TrimLeft(word, "+-.")
	return len(digits) > 0 && unicode.IsDigit(rune(digits[0])) || slices.Min(word) < '\t'
}

// numbers reads the arguments of a statement, of which there must be at least least, into dst.
func numbers(line *text.Scanner, dst []float64, least int) []float64 {
	n := 0
	for ; more(line) && n < len(dst) || n < least; n++ {
		dst[n] = line.Float()
	}
	if more(line) {
		line.Expected("the end of the line", line.Word())
	}
	return dst[:n]
}

// readVertex reads x y z, and then a weight that only free-form shapes use, or a colour.
func (r *reader) readVertex(line *text.Scanner) {
	var buffer [7]float64
	v := numbers(line, buffer[:], 3)
	if len(v) >= 6 {
		source.SetTuple(&r.color, r.m.NumPoints(), v[3:6])
	}
	r.m.Points = append(r.m.Points, source.Finite(line, v[0]), source.Finite(line, v[1]), source.Finite(line, v[2]))
	r.lists[vertices].count++
}

func (r *reader) finish(data []byte) (*mesh.Mesh, error) {
	m := r.m
	for k, l := range r.lists {
		// Some programs index texture coordinates or normals that they never write.
		if l.highest > l.count && (k == vertices || l.count > 0) {
			return nil, fmt.Errorf("line %d: there is no %s %d; the file has %d",
				text.LineAt(data, l.highestAt), listNames[k], l.highest, l.count)
		}
	}
	if m.NumCells() == 0 && (r.skipped["surf"] || r.skipped["curv"]) {
		return nil, source.Unsupportedf("free-form curves and surfaces cannot be read; export them as polygons")
	}
	if len(r.skipped) > 0 {
		m.Notes = append(m.Notes,
			"these statements are not read: "+strings.Join(slices.Sorted(maps.Keys(r.skipped)), ", "))
	}
	if r.strays > 0 {
		m.Notes = append(m.Notes, fmt.Sprintf("lines that are no OBJ statement are passed over: %d, from line %d on",
			r.strays, text.LineAt(data, r.firstStray)))
	}
	m.PointFields = source.Given(m.NumPoints(), r.color)
	m.CornerFields = source.Given(len(m.Nodes), r.lists[textures].field("texture"), r.lists[normals].field("normal"))
	m.Groups = r.groups.list
	return m, nil
}
