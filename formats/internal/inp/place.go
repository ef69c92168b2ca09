package inp

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/abaqus"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/par"
)

// A numbering is the points or the cells of a body, which follow each other in the mesh from first on.
type numbering struct {
	first int32
	ids   []int64
	index assemble.Index
}

// find returns the place in the mesh of a label, or -1.
func (n *numbering) find(id int64) int32 {
	i := n.index.Find(id)
	if i < 0 {
		return -1
	}
	return n.first + i
}

// A body is an instance, or the top level, as it lies in the mesh.
type body struct {
	scope
	points, cells numbering
	// named finds a set, and defined lists them in order.
	named   map[setKey]*set
	defined []*set
}

// An assembler puts the bodies into the mesh.
type assembler struct {
	*reader
	// bodies has the instances and then the top level.
	bodies []*body
	byName map[string]*body
	// kinds gives the kind of element of each entity.
	kinds []abaqus.Kind
}

func (r *reader) assemble() error {
	if err := r.findParts(); err != nil {
		return err
	}
	a := &assembler{reader: r, byName: map[string]*body{}, kinds: []abaqus.Kind{0}}
	placements := slices.Repeat([]affine.Map{affine.Identity}, len(r.instances)+1)
	for i, in := range r.instances {
		if err := r.spend(in.part.numbers()); err != nil {
			return err
		}
		b := &body{scope: scope{
			in.name, slices.Concat(in.part.nodes, in.nodes), slices.Concat(in.part.blocks, in.blocks),
			slices.Concat(in.part.sets, in.sets),
		}}
		a.bodies, a.byName[key(in.name)], placements[i] = append(a.bodies, b), b, in.placement
	}
	a.bodies = append(a.bodies, &body{scope: *r.top})
	if err := a.reserve(); err != nil {
		return err
	}
	for i, b := range a.bodies {
		a.placeNodes(b, placements[i])
		if err := a.placeElements(b); err != nil {
			return err
		}
	}
	r.m.PointIDs = a.ids("nodes", func(b *body) []int64 { return b.points.ids })
	r.m.CellIDs = a.ids("elements", func(b *body) []int64 { return b.cells.ids })
	return a.readSets()
}

// numbers is about how many numbers of four bytes an instance of s takes.
func (s *scope) numbers() int {
	n := 64 * (len(s.nodes) + len(s.blocks) + len(s.sets))
	for _, list := range s.nodes {
		n += 8 * len(list.ids)
	}
	for _, b := range s.blocks {
		n += len(b.records) + 4*b.count()
	}
	for _, c := range s.sets {
		for _, data := range c.body {
			n += (data.to - data.from) / 4
		}
	}
	return n
}

// reserve makes room in the mesh for all bodies.
func (a *assembler) reserve() error {
	points, cells, nodes := 0, 0, 0
	for _, b := range a.bodies {
		for _, list := range b.nodes {
			points += len(list.ids)
		}
		for _, block := range b.blocks {
			cells, nodes = cells+block.count(), nodes+len(block.records)-block.count()
		}
	}
	if points == 0 {
		return errors.New("the input file has no nodes; if it is a part of a model, convert the file that includes it")
	}
	if err := cmp.Or(limits.Count("nodes", points), limits.Count("nodes of elements", nodes)); err != nil {
		return err
	}
	// Some room is left for the facets of surfaces.
	m, facets := a.m, cells/8
	m.Points, m.Nodes = huge.Make[float64](3 * points)[:0], huge.Make[int32](nodes + 4*facets)[:0]
	m.Types, m.Entities = make([]mesh.CellType, 0, cells+facets), huge.Make[int32](cells + facets)[:0]
	m.Offsets = huge.Make[int32](cells + facets + 1)[:min(cells, 1)]
	m.ElementTypes = map[int32]string{}
	return nil
}

// placeNodes appends the nodes of a body. A node that is defined again moves to its new place.
func (a *assembler) placeNodes(b *body, placement affine.Map) {
	m, n := a.m, &b.points
	n.first = int32(m.NumPoints())
	ids := make([][]int64, len(b.nodes))
	for i, list := range b.nodes {
		ids[i], m.Points = list.ids, append(m.Points, list.points...)
	}
	n.ids = slices.Concat(ids...)
	points := m.Points[3*int(n.first):]
	placement.MoveAll(points)
	var repeated int
	n.index, repeated = assemble.NewIndex(n.ids)
	if repeated < 0 {
		return
	}
	assemble.Notef(m, "nodes such as %d are defined more than once, and the last definition holds", n.ids[repeated])
	kept, place := 0, make([]int, len(n.ids))
	for i, id := range n.ids {
		earliest := int(n.index.Find(id))
		if earliest == i {
			place[i], n.ids[kept] = kept, id
			kept++
		}
		copy(points[3*place[earliest]:], points[3*i:][:3])
	}
	n.ids, m.Points = n.ids[:kept], m.Points[:3*(int(n.first)+kept)]
	n.index, _ = assemble.NewIndex(n.ids)
}

func (a *assembler) placeElements(b *body) error {
	m, count := a.m, 0
	for _, block := range b.blocks {
		count += block.count()
	}
	b.cells = numbering{first: int32(m.NumCells()), ids: huge.Make[int64](count)}
	for _, block := range b.blocks {
		if err := a.placeBlock(b, &block); err != nil {
			return err
		}
	}
	var repeated int
	b.cells.index, repeated = assemble.NewIndex(b.cells.ids)
	if repeated >= 0 {
		block := b.blocks[len(b.blocks)-len(a.kinds)+int(m.Entities[int(b.cells.first)+repeated])]
		return block.errorf("this *ELEMENT defines element %d a second time", b.cells.ids[repeated])
	}
	return nil
}

// placeBlock appends the cells of a block, as one entity.
func (a *assembler) placeBlock(b *body, block *block) error {
	m, entity := a.m, int32(len(a.kinds))
	a.kinds = append(a.kinds, block.Kind)
	if !a.fromGmsh {
		m.ElementTypes[entity] = block.element
	}
	first, start, count, to := m.NumCells(), len(m.Nodes), block.count(), abaqus.Order(block.Cell)
	if count == 0 {
		return nil
	}
	m.Types, m.Entities, m.Offsets = m.Types[:first+count], m.Entities[:first+count], m.Offsets[:first+count+1]
	m.Nodes = m.Nodes[:start+count*len(to)]
	ids, width := b.cells.ids[first-int(b.cells.first):], block.width()
	return par.For(a.ctx, count, 1<<14, func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			record, cell := block.records[i*width:][:width], m.Nodes[start+i*len(to):]
			ids[i], m.Types[first+i], m.Entities[first+i] = record[0].id(), block.Cell, entity
			m.Offsets[first+i+1] = int32(start + (i+1)*len(to))
			for k, node := range record[1:] {
				owner := b
				if block.instances != nil {
					owner = a.owner(b, block.instances[i*width+1+k])
				}
				cell[to[k]] = owner.points.find(node.id())
				if cell[to[k]] < 0 {
					return block.errorf("element %d of this *ELEMENT names node %d, which is not defined",
						ids[i], node.id())
				}
			}
		}
		return nil
	})
}

// owner returns the instance of a name, which is b for no name, and an empty body for an unknown one.
func (a *assembler) owner(b *body, instance string) *body {
	if instance == "" {
		return b
	}
	return cmp.Or(a.byName[key(instance)], new(body))
}

// ids joins the labels of all bodies. If they repeat, those of each body are raised by a round number.
func (a *assembler) ids(what string, of func(*body) []int64) []int64 {
	var lists [][]int64
	for _, b := range a.bodies {
		if len(of(b)) > 0 {
			lists = append(lists, of(b))
		}
	}
	if len(lists) == 1 {
		return lists[0]
	}
	ids := slices.Concat(lists...)
	if _, repeated := assemble.NewIndex(ids); repeated < 0 {
		return ids
	}
	step := int64(10)
	for highest := slices.Max(ids); step <= highest; {
		step *= 10
	}
	ids = ids[:0]
	for k, list := range lists {
		for _, id := range list {
			ids = append(ids, id+int64(k)*step)
		}
	}
	assemble.Notef(a.m, "instances number their %s alike, so the numbers of each lie %d above those of the one before",
		what, step)
	return ids
}
