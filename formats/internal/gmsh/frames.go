package gmsh

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A place is where the values of a field lie.
type place int

const (
	onNodes place = iota
	onElements
	onCorners
)

// A view is one field of the file, over all its steps.
type view struct {
	name       string
	place      place
	components int
}

// A frame is one data section: some or all values of a view at one step.
type frame struct {
	view
	stepID
	// partition is 0 unless the section is one of several that make a step.
	partition int64
	// tags lists the nodes or elements that have values, and targets their points or cells.
	tags    []int64
	targets []int32
	// corners is the number of tuples of each element, for a view on corners.
	corners []int32
	values  []float64
}

func (r *reader) readFrame(where place) {
	f := frame{view: view{place: where}}
	n := r.readFrameHeader(&f)
	r.endLine()
	if where == onCorners {
		r.readCornerValues(&f, r.fit("elements", n, r.size(2, intSize)))
		r.skipSurplus("values", 0)
	} else {
		r.readValues(&f, n)
		r.skipSurplus("values", 1+f.components)
	}
	r.frames = append(r.frames, f)
}

// readFrameHeader reads the string, real and integer tags, and returns the number of records.
func (r *reader) readFrameHeader(f *frame) int64 {
	for i := range r.Count("string tags", 2) {
		r.More()
		line := r.Line()
		if i == 0 {
			f.name = unquote(line)
		}
	}
	f.name = cmp.Or(f.name, [...]string{"node_data", "element_data", "element_node_data"}[f.place])
	for i := range r.Count("real tags", 2) {
		time := r.Float()
		if i == 0 {
			f.time = time
		}
	}
	if math.IsNaN(f.time) || math.IsInf(f.time, 0) {
		r.Check(fmt.Errorf("the time of %q is %v", f.name, f.time))
	}
	tags := make([]int64, r.Count("integer tags", 2))
	r.Ints(tags)
	if len(tags) < 3 || tags[1] < 1 {
		r.Check(fmt.Errorf("the integer tags of %q must give a step, one or more components and a count", f.name))
		return 0
	}
	if !r.Check(limits.AtMost("components", tags[1], limits.MaxComponents)) {
		return 0
	}
	f.step, f.components = tags[0], int(tags[1])
	if len(tags) > 3 {
		f.partition = tags[3]
	}
	return tags[2]
}

func (r *reader) readValues(f *frame, declared int64) {
	k := f.components
	size := r.size(1, intSize) + r.size(k, r.realSize)
	n := r.fit("tuples", declared, size)
	f.tags, f.values = make([]int64, n), make([]float64, n*k)
	source.Fill(r.ctx, r.Scanner, n, size, func(s *text.Scanner, lo, hi int) {
		d := r.on(s)
		for i := lo; i < hi; i++ {
			f.tags[i] = d.integer(intSize)
			d.floats(f.values[i*k : (i+1)*k])
		}
	})
}

func (r *reader) readCornerValues(f *frame, n int) {
	f.tags, f.corners = make([]int64, n), make([]int32, n)
	parts := source.Records(r.ctx, r.Scanner, n, 0, func(s *text.Scanner, lo, hi int) (values []float64) {
		d := r.on(s)
		for i := lo; i < hi; i++ {
			f.tags[i] = d.integer(intSize)
			tuples := d.fit("tuples", d.integer(intSize), d.size(f.components, d.realSize))
			f.corners[i], values = int32(tuples), extend(values, tuples*f.components, 0)
			d.floats(values[len(values)-tuples*f.components:])
		}
		return values
	})
	f.values = slices.Concat(parts...)
}

// placeFrames turns the tags of every frame into points and cells.
func (r *reader) placeFrames() error {
	findCell := sync.OnceValues(r.cellFinder)
	for i := range r.frames {
		f := &r.frames[i]
		find, what := r.nodes.find, "node"
		if f.place != onNodes {
			var err error
			if find, err = findCell(); err != nil {
				return fmt.Errorf("the field %q cannot be placed: %w", f.name, err)
			}
			what = "element"
		}
		f.targets = make([]int32, len(f.tags))
		for k, tag := range f.tags {
			f.targets[k] = find(tag)
			// An element that is missing from a file with ghosts is one of them.
			if f.targets[k] < 0 && (f.place == onNodes || len(r.ghosts) == 0) {
				return fmt.Errorf("the field %q has a value for %s %d, which the file does not list", f.name, what, tag)
			}
		}
		f.tags = nil
	}
	return nil
}

// cellFinder returns the function that gives the cell of an element tag, or -1.
func (r *reader) cellFinder() (func(int64) int32, error) {
	tags, cells := slices.Clip(r.m.CellIDs), int32(r.m.NumCells())
	for _, other := range r.repeats {
		tags = append(tags, other.id)
	}
	cell := func(position int32) int32 {
		if position >= cells {
			return r.repeats[position-cells].cell
		}
		return position
	}
	x, distinct := newIndex(tags)
	for i := 0; i < len(tags) && !distinct; i++ {
		if cell(x.find(tags[i])) != cell(int32(i)) {
			return nil, fmt.Errorf("two elements have the number %d", tags[i])
		}
	}
	return func(tag int64) int32 { return cell(x.find(tag)) }, nil
}
