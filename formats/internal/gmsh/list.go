package gmsh

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
)

// An element is a record of versions 1 and 2, without its nodes.
type element struct {
	id                       int64
	group, entity, partition int32
	cellType                 mesh.CellType
	// otherTags tells that the record has tags of no known meaning.
	otherTags bool
}

// A list is consecutive elements and their nodes.
type list struct {
	elements []element
	nodes    []int32
}

// readElementList reads the elements of versions 1 and 2.
func (r *reader) readElementList() {
	n := r.lineCount("elements", r.size(2, intSize))
	var lists []list
	if r.Binary {
		lists = []list{r.readBinaryList(n)}
	} else {
		lists = source.Records(r.ctx, r.Scanner, n, 0, r.readTextList)
		r.skipSurplus("elements", 0)
	}
	nodes := 0
	for _, l := range lists {
		nodes += len(l.nodes)
	}
	first := r.m.NumCells()
	if r.addCells(n, nodes, 0, 0) {
		r.truncateCells(first)
		r.addElements(lists)
	}
}

func newList(n int) list { return list{make([]element, 0, n), make([]int32, 0, 4*n)} }

func (r *reader) readTextList(s *text.Scanner, lo, hi int) list {
	d, l := r.on(s), newList(hi-lo)
	var head [3]int64
	var record []int64
	for ; lo < hi && d.Err() == nil; lo++ {
		d.Ints(head[:])
		t := d.cellType(head[1])
		if r.version == v1 {
			// The group and the entity come before the number of nodes.
			record = append(record[:0], head[2], d.Int())
			n := d.Int()
			if n != int64(t.NumNodes()) {
				d.Check(fmt.Errorf("element %d is a %v with %d nodes", head[0], t, n))
			}
			record = extend(record, t.NumNodes(), 0)
			d.Ints(record[2:])
		} else {
			record = extend(record[:0], d.fit("tags", head[2], 2)+t.NumNodes(), 0)
			d.Ints(record)
		}
		r.addRecord(&d, &l, head[0], t, record)
	}
	return l
}

// readBinaryList reads runs of elements, each after a header with their type, number and number of tags.
func (r *reader) readBinaryList(n int) list {
	l := newList(n)
	var head [3]int64
	var record []int64
	for len(l.elements) < n && r.Err() == nil {
		r.ints(head[:], intSize)
		t := r.cellType(head[0])
		record = extend(record[:0], 1+r.fit("tags", head[2], intSize)+t.NumNodes(), 0)
		count := r.fit("elements", head[1], len(record)*intSize)
		if len(l.elements)+count > n {
			r.Check(fmt.Errorf("the blocks hold more than the %d elements that the header declares", n))
		}
		for ; count > 0 && r.Err() == nil; count-- {
			r.ints(record, intSize)
			r.addRecord(&r.decoder, &l, record[0], t, record[1:])
			if len(l.elements)%(1<<16) == 0 {
				r.Check(r.ctx.Err())
			}
		}
	}
	return l
}

// addRecord adds an element from its tags and nodes. The tags are the group, the entity,
// the number of partitions, the partition that owns it, and those where it is a ghost.
func (r *reader) addRecord(d *decoder, l *list, id int64, t mesh.CellType, record []int64) {
	k := t.NumNodes()
	tags := record[:len(record)-k]
	var known [4]int32
	for i := range min(len(tags), len(known)) {
		known[i] = d.narrow(tags[i])
	}
	e := element{id: id, cellType: t, group: known[0], entity: known[1]}
	if len(tags) >= 3+int(known[2]) && known[2] > 0 {
		e.partition, e.otherTags = known[3], len(tags) > 3+int(known[2])
	} else if len(tags) > 2 {
		e.otherTags = slices.ContainsFunc(tags[2:], func(tag int64) bool { return tag != 0 })
	}
	l.elements, l.nodes = append(l.elements, e), extend(l.nodes, k, 0)
	r.resolve(d, l.nodes[len(l.nodes)-k:], record[len(tags):], id)
}

// addElements makes cells of the elements, but only one of those that differ in their group alone.
func (r *reader) addElements(lists []list) {
	m, repeats, otherTags := r.m, newRepeatFinder(lists), false
	for _, l := range lists {
		for _, e := range l.elements {
			nodes := l.nodes[:e.cellType.NumNodes()]
			l.nodes = l.nodes[len(nodes):]
			c := repeats.find(m, e, nodes)
			if c == m.NumCells() {
				m.AddCell(e.cellType, nodes...)
				m.CellIDs, m.Entities = append(m.CellIDs, e.id), append(m.Entities, e.entity)
			} else {
				r.repeats = append(r.repeats, repeat{e.id, int32(c)})
				if !slices.Equal(m.Cell(c), nodes) {
					r.note(bothWaysNote)
				}
			}
			r.addToRun(c, e)
			otherTags = otherTags || e.otherTags
		}
	}
	if otherTags {
		r.note("element tags beyond the group, the entity and the partition are not kept")
	}
}
