package vtk

import (
	"bytes"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// A legacy reads a .vtk file. Its scanner keeps the earliest error.
type legacy struct {
	*text.Scanner
	m                *mesh.Mesh
	version, dataset string

	cells vtkcell.Cells
	poly  vtkcell.PolyData
	box   box
	seen  map[string]bool

	// Attributes go to fields, and have this many tuples.
	fields *[]mesh.Field
	tuples int
}

var legacyVersion = regexp.MustCompile(`(?i)version\s*(\d+(\.\d+)?)`)

var datasets = []string{"UNSTRUCTURED_GRID", "POLYDATA", "STRUCTURED_GRID", "RECTILINEAR_GRID", "STRUCTURED_POINTS"}

func readLegacy(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	l := &legacy{m: &mesh.Mesh{}, box: box{spacing: [3]float64{1, 1, 1}}, seen: map[string]bool{}}
	l.fields, l.tuples = &l.m.GlobalFields, anyCount
	if err := l.start(data); err != nil {
		return nil, err
	}
	for l.More() && l.Check(ctx.Err()) {
		l.section(l.keyword())
	}
	if l.Err() != nil {
		return nil, l.Err()
	}
	if err := l.finish(); err != nil {
		return nil, err
	}
	return l.m, vtkcell.Decode(l.m, l.cells, vtkcell.Order{OldHexahedra: before(l.version, 5, 1)})
}

func (l *legacy) keyword() string { return strings.ToUpper(string(l.Word())) }

func (l *legacy) nextIs(keyword string) bool { return bytes.EqualFold(l.Peek(), []byte(keyword)) }

// start reads the header, and leaves the scanner after it.
func (l *legacy) start(data []byte) error {
	const longestHeader = 4096
	data, err := text.Narrow(data)
	if err != nil {
		return err
	}
	encoding := l.header(text.Newlines(data[:min(len(data), longestHeader)]))
	if encoding == "ASCII" {
		if data, err = text.Decode(data); err != nil {
			return err
		}
		l.header(data)
	}
	if l.Err() != nil {
		return l.Err()
	}
	l.Data, l.Binary = data, encoding == "BINARY"
	l.m.Format = "vtk " + l.version + " " + strings.Replace(encoding, "BINARY", "binary", 1)
	return nil
}

// header reads the version, the title, the encoding and the kind of data set.
func (l *legacy) header(data []byte) (encoding string) {
	l.Scanner = text.NewScanner(data)
	l.More()
	line := l.Line()
	if match := legacyVersion.FindSubmatch(line); match != nil {
		l.version = string(match[1])
	} else {
		l.Pos = 0
		l.Expected("a version, as in # vtk DataFile Version 4.2", line)
	}
	// The title may be blank, or be any words at all.
	l.More()
	title := strings.ToUpper(string(l.Line()))
	encoding = title
	if !l.nextIs("DATASET") {
		encoding = l.keyword()
	}
	if encoding != "ASCII" && encoding != "BINARY" {
		l.Expected("ASCII or BINARY", []byte(encoding))
	}
	if word := l.keyword(); word != "DATASET" {
		l.Expected("DATASET", []byte(word))
	}
	l.dataset = l.keyword()
	if !slices.Contains(datasets, l.dataset) {
		l.Check(source.Unsupportedf("the kind of data set %s is none of %s",
			text.Quote([]byte(l.dataset)), strings.Join(datasets, ", ")))
	}
	return encoding
}

func (l *legacy) section(keyword string) {
	if l.attribute(keyword) {
		return
	}
	if l.seen[keyword] {
		_ = l.Failf("%s appears twice", keyword)
	}
	l.seen[keyword] = true
	switch keyword {
	case "POINTS":
		n := l.count("points")
		l.m.Points = assemble.Reals(l.array(string(l.Word()), n, 3))
	case "CELLS":
		types := l.cells.Types
		l.cells = l.cellList()
		l.cells.Types = types
	case "CELL_TYPES":
		types, err := indices[uint8](l.array("int", l.count("cell types"), 1))
		l.cells.Types = types
		l.Check(err)
	case "DIMENSIONS":
		l.box.size = [3]int{l.count("points"), l.count("points"), l.count("points")}
	case "ORIGIN":
		l.Floats(l.box.origin[:])
	case "SPACING", "ASPECT_RATIO":
		l.Floats(l.box.spacing[:])
	case "X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES":
		n := l.count("coordinates")
		l.box.axes[keyword[0]-'X'] = assemble.Reals(l.array(string(l.Word()), n, 1))
	default:
		for i, kind := range vtkcell.PolySections {
			if kind.Legacy == keyword {
				l.poly[i] = l.cellList()
				return
			}
		}
		l.Expected("the name of a section", []byte(keyword))
	}
}

func (l *legacy) count(what string) int {
	n := l.Int()
	if !l.Check(limits.Count(what, n)) {
		return 0
	}
	return int(n)
}

func (l *legacy) indices(typeName string, n int) []int32 {
	values, err := indices[int32](l.array(typeName, n, 1))
	l.Check(err)
	return values
}

// cellList reads cells as offsets and connectivity, or in the older form, each with its size before it.
func (l *legacy) cellList() vtkcell.Cells {
	n, size := l.count("cells"), l.count("cell entries")
	if l.nextIs("OFFSETS") {
		l.Word()
		offsets := l.indices(string(l.Word()), n)
		if word := l.keyword(); word != "CONNECTIVITY" {
			l.Expected("CONNECTIVITY", []byte(word))
		}
		return vtkcell.Cells{Offsets: offsets, Nodes: l.indices(string(l.Word()), size)}
	}
	stream := l.indices("int", size)
	cells := vtkcell.Cells{Offsets: make([]int32, 1, min(n, len(stream))+1), Nodes: stream[:0]}
	for c := range n {
		if len(stream) == 0 || stream[0] < 0 || int(stream[0]) >= len(stream) {
			_ = l.Failf("cell %d runs past the %d entries of its list", c, size)
			break
		}
		end := 1 + int(stream[0])
		cells.Nodes, stream = append(cells.Nodes, stream[1:end]...), stream[end:]
		cells.Offsets = append(cells.Offsets, int32(len(cells.Nodes)))
	}
	if len(stream) > 0 {
		_ = l.Failf("%d cells leave %d entries of their list unused", n, len(stream))
	}
	return cells
}

// finish completes the points and cells, in the way of the kind of data set.
func (l *legacy) finish() (err error) {
	needs := "POINTS"
	if l.dataset == "RECTILINEAR_GRID" || l.dataset == "STRUCTURED_POINTS" {
		needs = "DIMENSIONS"
	}
	if !l.seen[needs] {
		return fmt.Errorf("there is no %s section; the file may be cut short", needs)
	}
	switch l.dataset {
	case "UNSTRUCTURED_GRID":
		if n := max(len(l.cells.Offsets)-1, 0); n != len(l.cells.Types) {
			return fmt.Errorf("CELLS has %d cells, but CELL_TYPES has %d", n, len(l.cells.Types))
		}
		if slices.Contains(l.cells.Types, vtkcell.Polyhedron) {
			l.cells, err = splitPolyhedra(l.cells)
		}
	case "POLYDATA":
		l.cells, err = l.poly.Cells()
	default:
		err = l.finishBox()
	}
	return err
}

// splitPolyhedra takes the faces out of the cell list,
// where each polyhedron has its face stream in place of its points.
func splitPolyhedra(in vtkcell.Cells) (vtkcell.Cells, error) {
	out := vtkcell.Cells{Types: in.Types, Offsets: []int32{0}, Faces: map[int][][]int32{}}
	var store mesh.FaceStore
	var faces [][]int32
	var distinct []int32
	for c, t := range in.Types {
		nodes, err := vtkcell.Row(in.Nodes, in.Offsets, c)
		if err == nil && t == vtkcell.Polyhedron {
			faces, err = vtkcell.SplitFaces(faces, nodes)
			distinct = assemble.PointsOf(distinct, faces)
			out.Faces[c], nodes = store.Copy(faces, nil), distinct
		}
		if err != nil {
			return out, fmt.Errorf("cell %d: %w", c, err)
		}
		out.Nodes = append(out.Nodes, nodes...)
		out.Offsets = append(out.Offsets, int32(len(out.Nodes)))
	}
	return out, nil
}
