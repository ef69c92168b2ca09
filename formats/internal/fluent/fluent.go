// Package fluent reads the mesh in Fluent's .msh and .cas files.
package fluent

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// The indices of the sections that are read.
const (
	dimensionIndex = 2
	nodeIndex      = 10
	cellIndex      = 12
	faceIndex      = 13
	periodicIndex  = 18
	oldZoneIndex   = 39
	zoneIndex      = 45
	cellTreeIndex  = 58
	faceTreeIndex  = 59
	// The faces that Fluent makes where the two sides of an interface overlap are listed in these two.
	overlapIndex    = 61
	oldOverlapIndex = 62
)

var isRead = map[int]bool{
	nodeIndex: true, cellIndex: true, faceIndex: true, oldZoneIndex: true, zoneIndex: true,
	cellTreeIndex: true, faceTreeIndex: true, overlapIndex: true, oldOverlapIndex: true,
}

var opening = regexp.MustCompile(`^\(\s*([01]\s*"|0\s+\w|2\s+[23]\s*\)|(10|4)\s*\()`)

// Detect reports whether a file opens with a comment, a header, the dimension or the nodes.
func Detect(head []byte) bool { return opening.Match(head) }

// A zone is the nodes, faces or cells whose numbers run from first to last.
type zone struct {
	id, first, last int32
	// kind is the condition of faces, or the state of cells; shape is the type of either, or the dimension of nodes.
	kind, shape int32
	*section
}

func (z zone) len() int { return int(z.last) - int(z.first) + 1 }

// A reader keeps its earliest error.
type reader struct {
	ctx                 context.Context
	err                 error
	m                   *mesh.Mesh
	dimension           int
	nodes, faces, cells []zone
	names               map[int32]string
	// declared has the number of nodes, cells and faces that the file promises, by the index of their sections.
	declared map[int]int
	// unused holds the cells and faces that are refined, and the faces that repeat parts of others.
	unusedCells, unusedFaces map[int32]bool
}

func (r *reader) check(err error) bool {
	r.err = cmp.Or(r.err, err)
	return r.err == nil
}

func (r *reader) failf(format string, args ...any) { r.check(fmt.Errorf(format, args...)) }

// Read returns the mesh, with its zones as groups.
func Read(ctx context.Context, data []byte) (_ *mesh.Mesh, err error) {
	if !bytes.Contains(data, endOfBinary) {
		if data, err = text.Decode(data); err != nil {
			return nil, err
		}
	}
	r := &reader{
		ctx: ctx, m: &mesh.Mesh{Format: "Fluent"}, names: map[int32]string{}, declared: map[int]int{},
		unusedCells: map[int32]bool{}, unusedFaces: map[int32]bool{},
	}
	s := text.NewScanner(data)
	eachSection(ctx, s, func(own *section) { s.Check(r.take(own)) })
	if r.check(s.Err()) {
		r.readNodes()
	}
	if r.err == nil {
		r.build()
	}
	return r.m, r.err
}

// take notes where the data of a section is.
func (r *reader) take(s *section) error {
	switch {
	case s.index == dimensionIndex && s.header != nil:
		r.dimension = int(s.header[0][0] - '0')
		return nil
	case s.index == periodicIndex:
		assemble.Notef(r.m, "the pairs of periodic faces are left out; the two sides are zones")
		return nil
	case s.index == zoneIndex || s.index == oldZoneIndex:
		if len(s.header) >= 3 {
			id, _ := text.ParseInt(s.header[0]) // Here alone it is decimal.
			r.names[int32(id)] = text.String(s.header[2])
		}
		return nil
	case !isRead[s.index]:
		return nil
	}
	var numbers [5]int32
	for i, word := range s.header[:min(len(s.header), len(numbers))] {
		var ok bool
		if s.index == oldOverlapIndex { // Its header is decimal too.
			n, _ := text.ParseInt(word)
			numbers[i] = source.Index(n)
		} else if numbers[i], ok = hexadecimal(word); !ok {
			return fmt.Errorf("the header of section %d has %s, which is not hexadecimal", s.index, text.Quote(word))
		}
	}
	z := zone{numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], s}
	lists := map[int]*[]zone{nodeIndex: &r.nodes, faceIndex: &r.faces, cellIndex: &r.cells}
	switch list := lists[s.index]; {
	case list == nil:
		return r.takeTree(s, numbers)
	case z.id == 0 && s.body == nil:
		r.declared[s.index] = max(r.declared[s.index], z.len()-int(1-min(z.first, 1)))
	case z.len() > 0 && (z.last > 0 || s.body != nil):
		*list = append(*list, z)
	}
	return nil
}

// takeTree marks what a tree of refinement, or an interface, makes superfluous.
func (r *reader) takeTree(s *section, header [5]int32) error {
	if s.body == nil {
		return nil
	}
	first, n := header[0], int(header[1])-int(header[0])+1
	if s.index == oldOverlapIndex {
		n = int(header[2])
	}
	for i := 0; i < n && s.body.Err() == nil; i++ {
		number, unused, rest := first+int32(i), r.unusedFaces, integer(s.body)
		switch s.index {
		case cellTreeIndex:
			unused = r.unusedCells
		case overlapIndex:
			rest = 1
		case oldOverlapIndex:
			number, rest = rest, 1
		}
		unused[number] = rest > 0
		for ; rest > 0 && s.body.Err() == nil; rest-- {
			integer(s.body)
		}
	}
	return s.body.Err()
}

// inOrder sorts zones, which must number their items from 1 without a gap, and returns the number of items.
func (r *reader) inOrder(zones []zone, index int, what string) int {
	slices.SortStableFunc(zones, func(a, b zone) int { return cmp.Compare(a.first, b.first) })
	n := 0
	for _, z := range zones {
		if int(z.first) != n+1 {
			r.failf("zone %d has the %s from %d on, but those before it end at %d", z.id, what, z.first, n)
			return 0
		}
		n = int(z.last)
	}
	if n < r.declared[index] {
		r.failf("the file declares %d %s, but has %d; it may be cut short", r.declared[index], what, n)
	}
	return n
}

// finish checks that the body of a zone has been read to its end.
func (r *reader) finish(z zone) {
	if z.body.More() {
		z.body.Expected("the end of the zone", z.body.Peek())
	}
	r.check(z.body.Err())
}

// holds reports whether the body of a zone can hold its items, each of so many numbers.
func (r *reader) holds(z zone, what string, numbers int) bool {
	if z.body == nil {
		r.failf("zone %d lists no %s", z.id, what)
	}
	return r.err == nil && r.check(limits.Fits(what, z.len(), numbers, z.body.Remaining()))
}

func (r *reader) readNodes() {
	if r.inOrder(r.nodes, nodeIndex, "nodes") == 0 {
		r.failf("the file has no nodes; a data file needs its case")
	}
	for _, z := range r.nodes {
		r.dimension = cmp.Or(r.dimension, int(z.shape))
		axes := cmp.Or(int(z.shape), r.dimension)
		if axes != 2 && axes != 3 {
			r.failf("the nodes of zone %d have the dimension %d", z.id, axes)
		}
		if !r.holds(z, "nodes", 2*axes) {
			return
		}
		start := len(r.m.Points)
		r.m.Points = assemble.Grow(r.m.Points, 3*z.len())[:start+3*z.len()]
		points := r.m.Points[start:]
		source.Fill(r.ctx, z.body, z.len(), axes*z.reals.Width, func(s *text.Scanner, lo, hi int) {
			for i := lo; i < hi; i++ {
				if s.Binary {
					z.reals.Reals(points[3*i:], 1, s.Take(axes*z.reals.Width))
				} else {
					s.Floats(points[3*i:][:axes])
				}
			}
		})
		r.finish(z)
	}
}
