// Package unv reads the mesh and the results in an I-DEAS universal file, as Salome, NX and Gmsh write it.
package unv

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
)

var sign = regexp.MustCompile(`^-1\s*\n\s*\d{2,5}(b\s|[ \t\r]*\n)`)

// Detect reports whether a file's opening text is the start of a dataset.
func Detect(head []byte) bool { return sign.Match(head) }

// A file is a series of datasets. Each has a line with its number, and lies between two lines of -1.
const delimiter = "-1"

type reader struct {
	mesh.Mesh
	*text.Scanner
	ctx     context.Context
	records int
	groups  []group
	results []result
	// orders has the order in which the file lists the nodes of each type.
	orders [256][]int
	// nodes and elements find a label, once the file is finished.
	nodes, elements assemble.Index
	// leftOut counts the elements that are not read, and descriptors has their types.
	leftOut     int
	descriptors []int64
	skipped     []int64
}

// ReadSeries returns the mesh in data with each step of its results, and keeps no reference to data.
func ReadSeries(ctx context.Context, data []byte) (*mesh.Series, error) {
	data, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	r := &reader{Scanner: text.NewScanner(bytes.TrimRight(data, "\x00\x1a")), ctx: ctx}
	for r.More() {
		r.readDataset()
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	return r.series(), nil
}

func (r *reader) readDataset() {
	indent := r.indent()
	if word := r.Word(); string(word) != delimiter {
		r.Expected("the -1 that opens a dataset", word)
	}
	word := r.Word()
	number, ok := text.ParseInt(bytes.TrimSuffix(word, []byte{'b'}))
	if !ok {
		r.Expected("the number of a dataset", word)
	}
	r.Line()
	switch number {
	case 2411, 781, 15:
		r.each(func() { r.readNode(number == 15) })
	case 2412, 780, 71:
		r.each(func() { r.readElement(number) })
	case 2435, 2452, 2467, 2477:
		r.each(func() { r.readGroup(8, 4) })
	case 2417, 2429, 2430, 2432:
		r.each(func() { r.readGroup(8, 2) })
	case 752:
		r.each(func() { r.readGroup(6, 2) })
	case 2414, 55:
		r.readResult(r.pass(indent), number)
	case 164:
		r.noteUnits(r.pass(indent))
	case 2420:
		r.noteSystems(r.pass(indent))
	case 151, 2400: // These tell who wrote the file.
		r.pass(indent)
	default:
		r.pass(indent)
		if !slices.Contains(r.skipped, number) {
			r.skipped = append(r.skipped, number)
			r.Check(limitKinds(r.skipped))
		}
	}
}

// limitKinds keeps a list for a note short.
func limitKinds(kinds []int64) error {
	const most = 1000
	if len(kinds) > most {
		return source.Unsupportedf("the file has more than %d unknown kinds of dataset or element", most)
	}
	return nil
}

// indent returns the column, from 0, at which the scanner stands.
func (r *reader) indent() int { return r.Pos - bytes.LastIndexByte(r.Data[:r.Pos], '\n') - 1 }

// each reads records up to the end of the dataset.
func (r *reader) each(record func()) {
	for r.More() && r.Data[r.Pos] != '-' {
		if r.records%4096 == 0 {
			r.Check(r.ctx.Err())
		}
		r.records++
		record()
	}
	if word := r.Word(); string(word) != delimiter {
		r.Expected("the -1 that closes the dataset", word)
	}
}

// pass moves past a dataset, and returns a scanner of its data.
// A -1 among that stands further right than the one that closes it.
func (r *reader) pass(indent int) *text.Scanner {
	for start := r.Pos; r.More(); {
		end, column := r.Pos, r.indent()
		if string(r.Line()) == delimiter && column <= max(indent, 5) {
			return text.NewScanner(r.Data[start:end])
		}
	}
	r.Expected("the -1 that closes the dataset", nil)
	return text.NewScanner(nil)
}

// header reads the integers that open a record, which have a line to themselves.
func (r *reader) header(what string, dst []int64) {
	start := r.Pos
	r.Ints(dst)
	if r.Err() == nil && (r.MoreOnLine() || bytes.IndexByte(r.Data[start:r.Pos], '\n') >= 0) {
		r.Pos = start
		r.Check(fmt.Errorf("%s must begin with a line of %d integers", what, len(dst)))
	}
}

// readNode reads a label, two coordinate systems, a colour, and the coordinates in the part's system.
// The oldest dataset has them on one line, in columns that may touch.
func (r *reader) readNode(oneLine bool) {
	var head [4]int64
	if oneLine {
		r.Ints(head[:])
	} else {
		r.header("a node", head[:])
	}
	r.PointIDs = append(r.PointIDs, head[0])
	for range 3 {
		r.Points = append(r.Points, source.Finite(r.Scanner, readReal(r.Scanner)))
	}
}

// readReal reads a number with E or D before its exponent. A minus that follows neither begins the next number.
func readReal(s *text.Scanner) float64 {
	const longest = 64
	var storage [longest]byte
	s.More()
	number, rest := storage[:0], s.Data[s.Pos:min(s.Pos+longest, len(s.Data))]
	for i, c := range rest {
		if text.IsSpace(c) || c == '-' && i > 0 && number[i-1]|0x20 != 'e' && beginsReal(rest[i+1:]) {
			break
		}
		if c|0x20 == 'd' {
			c = 'e'
		}
		number = append(number, c)
	}
	x, ok := text.ParseFloat(number)
	if !ok || len(number) == longest {
		s.Expected("a number", s.Word())
		return 0
	}
	s.Pos += len(number)
	return x
}

func beginsReal(b []byte) bool { return bytes.IndexByte(b[:min(len(b), 2)], '.') >= 0 }

func (r *reader) finish() error {
	if r.NumPoints() == 0 {
		return source.Unsupportedf("the universal file has no nodes, but the datasets %s", list(r.skipped))
	}
	var repeated int
	r.nodes, repeated = assemble.NewIndex(r.PointIDs)
	if repeated >= 0 {
		return fmt.Errorf("node %d is given twice", r.PointIDs[repeated])
	}
	for c := range r.Types {
		cell := r.Cell(c)
		for k, label := range cell {
			cell[k] = r.nodes.Find(int64(label))
			if cell[k] < 0 {
				return fmt.Errorf("element %d names node %d, which the file does not have", r.CellIDs[c], label)
			}
		}
	}
	r.Format = "I-DEAS universal"
	for _, t := range assemble.PlaceMidNodes(&r.Mesh) {
		assemble.Notef(&r.Mesh, "the mid nodes of the %v cells are out of order; they are taken where they lie", t)
	}
	if r.skipped != nil {
		assemble.Notef(&r.Mesh, "these datasets are not read: %s", list(r.skipped))
	}
	if r.descriptors != nil {
		assemble.Notef(&r.Mesh, "%d elements are left out, of the types %s", r.leftOut, list(r.descriptors))
	}
	return r.makeGroups()
}

func list(numbers []int64) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ", ")
}
