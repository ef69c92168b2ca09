package gmsh

import (
	"fmt"
	"math"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

const parametersNote = "the parametric coordinates of nodes are not kept"

// readNodeList reads the nodes of versions 1 and 2.
func (r *reader) readNodeList(parametric bool) {
	size := r.size(1, intSize) + r.size(3, r.realSize)
	n := r.lineCount("nodes", size)
	first := r.m.NumPoints()
	tags, points := r.addNodes(n, 0)
	if parametric {
		size = 0
		r.note(parametersNote)
	}
	source.Fill(r.ctx, r.Scanner, len(tags), size, func(s *text.Scanner, lo, hi int) {
		d := r.on(s)
		for i := lo; i < hi; i++ {
			tags[i] = d.integer(intSize)
			d.point(points[3*i:3*i+3], tags[i])
			if parametric {
				dim := d.dimension()
				d.tag()
				d.skipFloats(dim % 3) // A node inside a volume has no parameters.
			}
		}
	})
	if !parametric {
		r.skipSurplus("nodes", 4)
	}
	r.indexNodes(first)
}

// readNodeBlocks reads the nodes of version 4.
func (r *reader) readNodeBlocks() {
	size := r.size(1, r.tagSize()) + r.size(3, r.realSize)
	blocks, left := r.blockHeader("nodes")
	first := r.m.NumPoints()
	for ; blocks > 0 && r.Err() == nil; blocks-- {
		owner, parameters := r.blockEntity(), 0
		if r.integer(intSize) != 0 {
			parameters = owner.dimension
			r.note(parametersNote)
		}
		n := r.count("nodes", size)
		left -= n
		tags, points := r.addNodes(n, r.spare(left, size))
		r.readNodeBlock(tags, points, parameters)
	}
	r.checkTotal("nodes", left)
	r.indexNodes(first)
}

func (r *reader) readNodeBlock(tags []int64, points []float64, parameters int) {
	size := (3 + parameters) * r.realSize
	if r.version == v41 {
		source.Fill(r.ctx, r.Scanner, len(tags), r.countSize, func(s *text.Scanner, lo, hi int) {
			d := r.on(s)
			d.ints(tags[lo:hi], d.countSize)
		})
	} else {
		size += intSize
	}
	source.Fill(r.ctx, r.Scanner, len(tags), size, func(s *text.Scanner, lo, hi int) {
		d := r.on(s)
		for i := lo; i < hi; i++ {
			if r.version == v40 {
				tags[i] = d.integer(intSize)
			}
			d.point(points[3*i:3*i+3], tags[i])
			d.skipFloats(parameters)
		}
	})
}

func (d *decoder) point(p []float64, tag int64) {
	d.floats(p)
	for _, x := range p {
		if !(math.Abs(x) <= math.MaxFloat64) {
			d.Check(fmt.Errorf("node %d has the coordinate %v, which is not finite", tag, x))
		}
	}
}

// addNodes makes room for n nodes, and for spare more, and returns their tags and coordinates.
func (r *reader) addNodes(n, spare int) (tags []int64, points []float64) {
	m, at := r.m, r.m.NumPoints()
	if !r.Check(limits.Count("nodes", at+n)) {
		return nil, nil
	}
	m.PointIDs, m.Points = extend(m.PointIDs, n, spare), extend(m.Points, 3*n, 3*spare)
	return m.PointIDs[at:], m.Points[3*at:]
}

// indexNodes makes the nodes so far known by tag. A node listed again at the same place is read once.
// The latest section has those from first on.
func (r *reader) indexNodes(first int) {
	if r.Err() != nil || r.dropKnownNodes(first) {
		return
	}
	r.nodeSections++
	if !r.Check(limits.AtMost("node sections", r.nodeSections, maxSections)) {
		return
	}
	m := r.m
	var distinct bool
	r.nodes, distinct = newIndex(m.PointIDs)
	if distinct {
		return
	}
	var tags []int64
	var points []float64
	for i, tag := range m.PointIDs {
		earliest, p := int(r.nodes.find(tag)), m.Points[3*i:3*i+3]
		q := m.Points[3*earliest:][:3]
		if earliest == i {
			tags, points = append(tags, tag), append(points, p...)
		} else if [3]float64(p) != [3]float64(q) {
			r.Check(fmt.Errorf("node %d is listed twice, at %v and at %v", tag, q, p))
			return
		}
	}
	r.note("nodes that are listed twice are read once")
	m.PointIDs, m.Points = tags, points
	r.nodes, _ = newIndex(tags)
}

// resolve fills nodes with the positions of an element's node tags.
func (r *reader) resolve(d *decoder, nodes []int32, tags []int64, element int64) {
	for k, tag := range tags {
		nodes[k] = r.nodes.find(tag)
		if nodes[k] < 0 {
			d.missingNode(element, tag)
		}
	}
}

func (d *decoder) missingNode(element, tag int64) {
	if d.Err() == nil {
		d.Check(fmt.Errorf("element %d names node %d, which the file does not list", element, tag))
	}
}
