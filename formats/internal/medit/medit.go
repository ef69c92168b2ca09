// Package medit reads the .mesh and .meshb files of Medit, Mmg and FreeFEM, with a solution that lies beside them.
package medit

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/gmf"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
)

var sign = regexp.MustCompile(`^(#.*\s*)*((?i:` + opening + `)|Dimension\s+[123]\s)`)

// Detect reports whether a file is one of Medit's, in text or binary.
func Detect(f *source.File) bool {
	if order := byteOrder(f.Head); order != nil && len(f.Head) >= 12 {
		return int(order.Uint32(f.Head[8:])) == gmf.Dimension.Code
	}
	return sign.Match(f.Text)
}

// Open reads the mesh f, and the solution of the same name if there is one.
func Open(ctx context.Context, f *source.File) (*mesh.Series, error) {
	var r *reader
	err := f.View(ctx, func(data []byte) (err error) {
		r, err = read(ctx, data)
		return err
	})
	if err != nil {
		return nil, err
	}
	extensions := []string{".sol", ".solb"}
	if r.Binary {
		slices.Reverse(extensions)
	}
	err = f.Companion(ctx, &r.Mesh, extensions, func(data []byte) error { return r.readSolution(ctx, data) })
	m := r.Mesh
	return mesh.Still(&m), err
}

type reader struct {
	mesh.Mesh
	*decoder
	hasVertices bool
	// pointRefs and cellRefs have the reference of each point and cell.
	pointRefs, cellRefs []int32
	blocks              []block
	// orderings gives the order of the nodes, as in [gmf.Section], for the types whose order the file states.
	orderings map[mesh.CellType][]int
	lists     map[string][]int64
	names     []groupName
	// solution has the values in the mesh file itself.
	solution solution
}

// A block is the cells [lo, hi) of one section, whose nodes are in the usual order to.
type block struct {
	lo, hi int
	to     []int
}

func read(ctx context.Context, data []byte) (*reader, error) {
	d, err := newDecoder(ctx, data)
	if err != nil {
		return nil, err
	}
	r := &reader{decoder: d, orderings: map[mesh.CellType][]int{}, lists: map[string][]int64{}}
	handlers := append(r.solution.handlers(d),
		handler{gmf.Vertices, r.readVertices},
		handler{gmf.Keyword{Name: "ReferenceStrings", Code: 199}, r.readNames})
	for _, s := range gmf.Sections {
		handlers = append(handlers,
			handler{s.Keyword, func() { r.readCells(s) }},
			handler{s.Ordering, func() { r.readOrdering(s) }})
	}
	for _, list := range gmf.Lists {
		handlers = append(handlers, handler{list.Keyword, func() { r.readList(list) }})
	}
	if err := d.run(handlers); err != nil {
		return nil, err
	}
	return r, r.finish()
}

func (r *reader) readVertices() {
	if r.hasVertices {
		r.Check(fmt.Errorf("there is a second section %s", gmf.Vertices.Name))
	}
	dim := r.dimension
	n := r.count("vertices", dim, 1)
	r.Points, r.pointRefs, r.hasVertices = huge.Make[float64](3*n), make([]int32, n), true
	r.rows(n, dim, 1, func(s *text.Scanner, lo, hi int) {
		var ref [1]int64
		for i := lo; i < hi && s.Err() == nil; i++ {
			r.reals(s, r.Points[3*i:][:dim])
			for _, x := range r.Points[3*i:][:dim] {
				source.Finite(s, x)
			}
			r.ints(s, ref[:])
			r.pointRefs[i] = reference(s, ref[0])
		}
	})
}

func reference(s *text.Scanner, ref int64) int32 {
	if ref != int64(int32(ref)) {
		s.Check(fmt.Errorf("the reference %d does not fit in 32 bits", ref))
	}
	return int32(ref)
}

func (r *reader) readCells(section gmf.Section) {
	t, to := section.Type, section.To
	n := r.count(section.Name, 0, t.NumNodes()+1)
	if wider := r.widerType(t, n); wider != t {
		t, to = wider, nil
	}
	first, start, width := r.NumCells(), len(r.Nodes), t.NumNodes()
	if n == 0 || !r.Check(limits.Count("cell nodes", start+n*width)) {
		return
	}
	r.blocks = append(r.blocks, block{first, first + n, to})
	r.Types, r.cellRefs = extend(r.Types, n), extend(r.cellRefs, n)
	r.Offsets, r.Nodes = extend(r.Offsets, first+n+1-len(r.Offsets)), extend(r.Nodes, n*width)
	points := uint64(limits.MaxCount)
	if r.hasVertices {
		points = uint64(r.NumPoints())
	}
	r.rows(n, 0, width+1, func(s *text.Scanner, lo, hi int) {
		row := make([]int64, width+1)
		for i := lo; i < hi && s.Err() == nil; i++ {
			r.ints(s, row)
			nodes := r.Nodes[start+i*width:][:width]
			for k, node := range row[:width] {
				nodes[k] = int32(node - 1)
				if uint64(node-1) >= points {
					s.Check(fmt.Errorf("there is no vertex %d; there are %d, counted from 1", node, r.NumPoints()))
				}
			}
			r.Types[first+i], r.Offsets[first+i+1] = t, int32(start+(i+1)*width)
			r.cellRefs[first+i] = reference(s, row[width])
		}
	})
}

// extend adds n zeros.
func extend[T any](list []T, n int) []T { return assemble.Grow(list, n)[:len(list)+n] }

// widerType returns the type of the n cells that follow. Gmsh 4.8 lists quadratic cells under the linear keyword.
func (r *reader) widerType(t mesh.CellType, n int) mesh.CellType {
	if r.Binary || t.Order() > 1 || n == 0 {
		return t
	}
	ahead := decoder{Scanner: &text.Scanner{Data: r.Data, Pos: r.Pos}}
	ahead.More()
	onLine := 0
	for ; ahead.MoreOnLine() && !isKeyword(ahead.Peek()) && onLine < 32; onLine++ {
		ahead.Word()
	}
	wider, ok := mesh.TypeOf(t, 2, onLine-1)
	if ok && msh.Number(wider) != 0 && onLine+ahead.passValues() == n*onLine {
		return wider
	}
	return t
}

func (r *reader) readOrdering(section gmf.Section) {
	places := gmf.Places(section.Type)
	place := make([]int64, len(places[0]))
	if n := r.count("nodes", 0, len(place)); n != len(places) {
		r.Check(fmt.Errorf("%s has %d nodes, not %d", section.Ordering.Name, n, len(places)))
	}
	var to []int
	for range places {
		r.ints(r.Scanner, place)
		k := slices.IndexFunc(places, func(p []int64) bool { return slices.Equal(p, place) })
		if k < 0 || slices.Contains(to, k) {
			r.Check(fmt.Errorf("%s has the node %v, which is repeated or out of place", section.Ordering.Name, place))
		}
		to = append(to, k)
	}
	r.orderings[section.Type] = to
}

// orderNodes follows the file's Ordering sections. Without one, it takes the usual order unless the nodes belie that.
func (r *reader) orderNodes() {
	for _, b := range r.blocks {
		t := r.Types[b.lo]
		to, stated := r.orderings[t]
		if !stated {
			to = b.to
		}
		if !stated && t.Order() > 2 && t.Dimension() > 1 {
			assemble.Notef(&r.Mesh, "there is no node order for the %v cells, so Gmsh's is taken", t)
		}
		for c := b.lo; c < b.hi && !slices.IsSorted(to); c++ {
			assemble.Permute(r.Cell(c), to)
		}
	}
}

func (r *reader) finish() error {
	if !r.hasVertices {
		if r.solution.tables != nil {
			return source.Unsupportedf("the file is a Medit solution; it is read with the mesh of the same name")
		}
		return fmt.Errorf("there is no section %s", gmf.Vertices.Name)
	}
	r.Format = fmt.Sprintf("Medit %d ASCII", r.version)
	if r.Binary {
		r.Format = fmt.Sprintf("Medit %d binary", r.version)
	}
	if err := r.Validate(); err != nil {
		return err
	}
	r.orderNodes()
	assemble.PlaceMidNodes(&r.Mesh)
	if r.skipped != nil {
		assemble.Notef(&r.Mesh, "these sections are not read: %s", strings.Join(r.skipped, ", "))
	}
	if !r.ended {
		assemble.Notef(&r.Mesh, "the file has no End, so it may be cut short")
	}
	if err := r.makeGroups(); err != nil {
		return err
	}
	return r.addFields(&r.solution, r.tail)
}

// ofShape lists the cells of one shape, in the order by which other sections refer to them.
func (r *reader) ofShape(shape mesh.CellType) (cells []int32) {
	for _, b := range r.blocks {
		if r.Types[b.lo].Linear() == shape {
			cells = append(cells, assemble.Range(b.lo, b.hi-b.lo)...)
		}
	}
	return cells
}
