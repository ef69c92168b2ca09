// Package off reads Geomview's Object File Format, in text.
package off

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"sync"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// keyword matches the opening word. Its prefixes announce texture coordinates, colours,
// normals, a homogeneous coordinate and a dimension; the counts may follow with no space.
var keyword = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(ST)?(C)?(N)?(4)?(n)?OFF\d*$`) })

type reader struct {
	*text.Scanner
	m                                            *mesh.Mesh
	hasTexture, hasColor, hasNormal, homogeneous bool
	dimension                                    int64
	normal, color, texture, faceColor            mesh.Field
	numbers                                      []float64
	nodes                                        []int32
	// firstSplit is the offset of the earliest line end inside a vertex or a face, or 0.
	firstSplit int
}

// Detect reports whether a file's opening text is OFF.
func Detect(head []byte) bool {
	line := source.Statement(text.NewScanner(head))
	return keyword().Match(line.Word())
}

// Read returns the mesh in data, and keeps no reference to it.
func Read(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	data, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	r := &reader{
		Scanner: text.NewScanner(data), m: &mesh.Mesh{Format: "OFF"}, dimension: 3,
		normal: mesh.Field{Name: "normal", Components: 3}, texture: mesh.Field{Name: "texture", Components: 2},
		color: mesh.Field{Name: "color"}, faceColor: mesh.Field{Name: "color"},
	}
	points, faces, err := r.readHeader()
	if err == nil {
		err = r.readLines(ctx, points, "vertices", r.readVertex)
	}
	if err == nil {
		err = r.readLines(ctx, faces, "faces", r.readFace)
	}
	if err != nil {
		return nil, err
	}
	if r.firstSplit > 0 {
		r.note("a vertex or face runs over several lines, from line %d", text.LineAt(data, r.firstSplit))
	}
	rest := source.Statement(r.Scanner)
	if rest.More() {
		r.note("the header declares %d faces; what follows them, from line %d, is not read",
			faces, text.LineAt(data, rest.Pos))
	}
	r.m.PointFields = source.Given(points, r.normal, r.color, r.texture)
	r.m.CellFields = source.Given(faces, r.faceColor)
	return r.m, nil
}

func (r *reader) note(format string, args ...any) {
	r.m.Notes = append(r.m.Notes, fmt.Sprintf(format, args...))
}

func (r *reader) readHeader() (points, faces int, err error) {
	line := source.Statement(r.Scanner)
	match := keyword().FindSubmatch(line.Peek())
	if match == nil {
		line.Expected("OFF", line.Word())
		return 0, 0, line.Err()
	}
	line.Pos += bytes.Index(match[0], []byte("OFF")) + len("OFF")
	if string(line.Peek()) == "BINARY" {
		return 0, 0, source.Unsupportedf("binary OFF cannot be read; save the file as text")
	}
	r.hasTexture, r.hasColor = match[1] != nil, match[2] != nil
	r.hasNormal, r.homogeneous = match[3] != nil, match[4] != nil
	next := func() int64 {
		if !line.More() && line.Err() == nil {
			line = source.Statement(r.Scanner)
		}
		return line.Int()
	}
	if match[5] != nil {
		r.dimension = next()
		if r.dimension < 1 || r.dimension > 3 {
			line.Check(source.Unsupportedf("points of dimension %d cannot be read", r.dimension))
		}
	}
	// The number of edges may follow, and is never used.
	n, k := next(), next()
	line.Check(cmp.Or(limits.Fits("vertices", n, 1, r.Remaining()), limits.Fits("faces", k, 3, r.Remaining())))
	return int(n), int(k), line.Err()
}

func (r *reader) readLines(ctx context.Context, n int, what string, read func(*text.Scanner)) error {
	var line text.Scanner
	for i := range n {
		if i%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		line = source.Statement(r.Scanner)
		if !line.More() {
			return line.Failf("the file is cut short after %d of its %d %s", i, n, what)
		}
		read(&line)
		if line.Err() != nil {
			return line.Err()
		}
	}
	return nil
}

// readVertex reads the coordinates, then the normal, the colour and the texture coordinates.
func (r *reader) readVertex(line *text.Scanner) {
	var p, normal [3]float64
	r.readFloats(line, p[:r.dimension])
	i, w := r.m.NumPoints(), 1.0
	if r.homogeneous {
		w = r.continued(line).Float()
	}
	for _, x := range p {
		r.m.Points = append(r.m.Points, source.Finite(line, x/w))
	}
	if r.hasNormal {
		r.readFloats(line, normal[:r.dimension])
		source.SetTuple(&r.normal, i, normal[:])
	}
	rest := r.restOf(line)
	n := len(rest) - 2
	if r.hasTexture && n >= 0 {
		source.SetTuple(&r.texture, i, rest[n:])
		rest = rest[:n]
	}
	// Some programs write RGB or RGBA without announcing it.
	if len(rest) > 0 && !r.hasColor && len(rest) != 3 && len(rest) != 4 {
		line.Check(fmt.Errorf("the vertex has %d numbers too many", len(rest)))
	}
	setColor(line, &r.color, i, rest)
}

func (r *reader) readFace(line *text.Scanner) {
	n := line.Int()
	if !line.Check(limits.Fits("vertices of a face", n, 2, line.Remaining()+r.Remaining()+1)) {
		return
	}
	if n == 0 {
		line.Check(errors.New("the face has no vertices"))
		return
	}
	r.nodes = r.nodes[:0]
	for ; n > 0 && line.Err() == nil; n-- {
		node := r.continued(line).Int()
		if uint64(node) >= uint64(r.m.NumPoints()) {
			line.Check(fmt.Errorf("there is no vertex %d; the file has %d, counted from 0", node, r.m.NumPoints()))
		}
		r.nodes = append(r.nodes, int32(node))
	}
	setColor(line, &r.faceColor, r.m.NumCells(), r.restOf(line))
	r.m.AddCell(source.FaceType(len(r.nodes)), r.nodes...)
}

// continued moves on to the next line if a record has used up its own, as Geomview allows.
func (r *reader) continued(line *text.Scanner) *text.Scanner {
	if line.Err() == nil && !line.More() && r.More() {
		r.firstSplit = cmp.Or(r.firstSplit, line.Pos)
		*line = source.Statement(r.Scanner)
	}
	return line
}

func (r *reader) readFloats(line *text.Scanner, dst []float64) {
	for i := range dst {
		dst[i] = r.continued(line).Float()
	}
}

func (r *reader) restOf(line *text.Scanner) []float64 {
	for r.numbers = r.numbers[:0]; line.More(); {
		r.numbers = append(r.numbers, line.Float())
	}
	return r.numbers
}

// setColor stores an index into a colour map, RGB or RGBA, as the file gives it.
// The field is as wide as the widest, with NaN where a colour is shorter.
func setColor(line *text.Scanner, f *mesh.Field, i int, color []float64) {
	if len(color) > 4 {
		line.Check(fmt.Errorf("the line ends in %d numbers, and a colour has at most 4", len(color)))
		return
	}
	if len(color) > f.Components {
		wider := mesh.Field{Name: f.Name, Components: len(color)}
		for k := range f.Len() {
			source.SetTuple(&wider, k, f.Values[k*f.Components:][:f.Components])
		}
		*f = wider
	}
	if len(color) > 0 {
		source.SetTuple(f, i, color)
	}
}
