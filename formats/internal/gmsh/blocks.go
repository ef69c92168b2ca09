package gmsh

import (
	"cmp"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// tagSize returns the size of a node or element tag in a binary block.
func (r *reader) tagSize() int {
	if r.version == v41 {
		return r.countSize
	}
	return intSize
}

// blockHeader reads the opening of $Nodes or $Elements in version 4.
func (r *reader) blockHeader(what string) (blocks, total int) {
	blocks = r.count("blocks", r.size(4, intSize))
	declared := r.integer(r.countSize)
	if r.Check(limits.Count(what, declared)) {
		total = int(declared)
	}
	if r.version == v41 {
		r.ints(make([]int64, 2), r.countSize) // The least and greatest tag.
	}
	return blocks, total
}

func (r *reader) blockEntity() key {
	if r.version == v41 {
		return key{r.dimension(), r.tag()}
	}
	return key{tag: r.tag(), dimension: r.dimension()}
}

// spare returns how many more items of the given size are likely, when the header promises left more.
func (r *reader) spare(left, size int) int { return min(max(left, 0), r.Remaining()/size) }

// checkTotal compares the blocks of a section with its header, which promised left more.
// Each block has its own count and the section its closing line, so a wrong total hides nothing.
func (r *reader) checkTotal(what string, left int) {
	if left > 0 {
		r.note("the blocks hold %d fewer %s than their header declares", left, what)
	} else if left < 0 {
		r.note("the blocks hold %d more %s than their header declares", -left, what)
	}
}

func (d *decoder) cellType(number int64) mesh.CellType {
	t, ok := msh.Type(number)
	if !ok {
		d.Check(source.Unsupportedf("the element type %d is not one that can be read", number))
	}
	return t
}

// readElementBlocks reads the elements of version 4.
func (r *reader) readElementBlocks() {
	blocks, left := r.blockHeader("elements")
	for ; blocks > 0 && r.Err() == nil; blocks-- {
		owner, t := r.blockEntity(), r.cellType(r.integer(intSize))
		n := r.count("elements", r.size(1+t.NumNodes(), r.tagSize()))
		left -= n
		e, declared := r.entities[owner]
		if !declared {
			e.origin = owner.tag
		}
		// Blocks come by rising dimension, so those to come are seldom smaller than tetrahedra.
		spareCells := r.spare(left, r.size(2, r.tagSize()))
		spareNodes := min(spareCells*max(t.NumNodes(), 4), r.Remaining()/r.size(1, r.tagSize()))
		first := r.m.NumCells()
		if !r.addCells(n, n*t.NumNodes(), spareCells, spareNodes) {
			return
		}
		r.readElementBlock(first, t, e.origin)
		if !declared && r.ghosts[owner.tag] {
			r.truncateCells(first)
			r.note("ghost elements are left out; they belong to other partitions")
		} else {
			r.runs = append(r.runs, run{first, first + n, t.Dimension(), e.groups, e.partition})
		}
	}
	r.skipSurplus("elements", 0)
	r.checkTotal("elements", left)
}

// readElementBlock fills the cells from first on.
func (r *reader) readElementBlock(first int, t mesh.CellType, entity int32) {
	m, k, size := r.m, t.NumNodes(), r.tagSize()
	start := int(m.Offsets[first])
	source.Fill(r.ctx, r.Scanner, m.NumCells()-first, (1+k)*size, func(s *text.Scanner, lo, hi int) {
		d, records := r.on(s), make([]int64, min(hi-lo, 1+2048/k)*(1+k))
		for lo < hi && d.Err() == nil {
			n := min(hi-lo, len(records)/(1+k))
			c, at, from := first+lo, start+lo*k, d.Pos
			d.ints(records[:n*(1+k)], size)
			if !r.nodes.findRows(m.Nodes[at:at+n*k], m.CellIDs[c:c+n], records) && d.Err() == nil {
				// Read the records again one by one, to give the error its place.
				for d.Pos = from; d.Err() == nil; {
					d.ints(records[:1+k], size)
					r.resolve(&d, m.Nodes[at:at+k], records[1:1+k], records[0])
				}
			}
			types, entities, ends := m.Types[c:c+n], m.Entities[c:c+n], m.Offsets[c+1:c+1+n]
			for i := range types {
				types[i], entities[i], ends[i] = t, entity, int32(at+(i+1)*k)
			}
			lo += n
		}
	})
}

// addCells makes room for cells with so many nodes in all, and for spare ones to come.
func (r *reader) addCells(cells, nodes, spareCells, spareNodes int) bool {
	m := r.m
	err := cmp.Or(limits.Count("elements", m.NumCells()+cells), limits.Count("element nodes", len(m.Nodes)+nodes))
	if !r.Check(err) {
		return false
	}
	m.Types = extend(m.Types, cells, spareCells)
	m.Offsets = extend(m.Offsets, len(m.Types)+1-len(m.Offsets), spareCells)
	m.CellIDs = extend(m.CellIDs, cells, spareCells)
	m.Entities = extend(m.Entities, cells, spareCells)
	m.Nodes = extend(m.Nodes, nodes, spareNodes)
	return true
}

func (r *reader) truncateCells(n int) {
	m := r.m
	m.Types, m.Offsets, m.CellIDs, m.Entities = m.Types[:n], m.Offsets[:n+1], m.CellIDs[:n], m.Entities[:n]
	m.Nodes = m.Nodes[:m.Offsets[n]]
}
