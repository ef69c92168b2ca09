package unv

import (
	"fmt"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// Where a result has its values.
const (
	atNodes = iota + 1
	onElements
	atCorners
)

// A result is one dataset of analysis data. It has a tuple for each label, or at corners, so many as sizes says.
type result struct {
	mesh.Field
	location      int64
	labels, sizes []int64
	complex       bool
	// kind is the type of result.
	kind int64
	stepID
}

// quantities names the common types of result.
var quantities = map[int64]string{
	2: "stress", 3: "strain", 4: "element_force", 5: "temperature", 6: "heat_flux", 7: "strain_energy",
	8: "displacement", 9: "reaction_force", 11: "velocity", 12: "acceleration", 15: "pressure",
}

// components gives the labels of each data characteristic.
var components = map[int64][]string{
	2: {"x", "y", "z"},
	3: {"x", "y", "z", "rx", "ry", "rz"},
	4: {"xx", "xy", "yy", "xz", "yz", "zz"},
	5: {"xx", "yx", "zx", "xy", "yy", "zy", "xz", "yz", "zz"},
}

// readResult reads the dataset 2414 or 55 that s holds. Results have many forms, and the
// mesh is whole without them, so one that cannot be read is left out with a note.
func (r *reader) readResult(s *text.Scanner, dataset int64) {
	u := readHeading(s, dataset)
	for s.More() && s.Check(r.ctx.Err()) {
		u.readRecord(s)
	}
	if s.Err() != nil {
		r.Notes = append(r.Notes, fmt.Sprintf("the result %q is left out; in it, %v", u.Name, s.Err()))
		return
	}
	r.results = append(r.results, u)
	r.Check(limits.AtMost("results", len(r.results), limits.MaxSteps))
}

// readHeading reads all before the values.
func readHeading(s *text.Scanner, dataset int64) (u result) {
	u.location = atNodes
	titles := 4
	if dataset == 2414 {
		s.Line()
		titles++
	}
	u.Name = string(s.Line())
	if dataset == 2414 {
		u.location = s.Int()
		s.Line()
	}
	for range titles {
		s.Line()
	}
	var head [6]int64
	s.Ints(head[:])
	analysis, characteristic, kind, valueType, width := head[1], head[2], head[3], head[4], head[5]
	if u.location < atNodes || u.location > atCorners || width < 1 || width > limits.MaxComponents {
		s.Check(fmt.Errorf("it has %d components at the location %d", width, u.location))
	}
	u.Components, u.complex = int(width), valueType >= 5
	if len(components[characteristic]) == u.Components {
		u.Labels = components[characteristic]
	}
	u.kind, u.stepID = kind, readStepID(s, dataset, analysis)
	return u
}

// readRecord reads the values of one node or element.
func (u *result) readRecord(s *text.Scanner) {
	u.labels = append(u.labels, s.Int())
	tuples, given, width := int64(1), int64(1), int64(u.Components)
	switch u.location {
	case onElements:
		width = s.Int()
	case atCorners:
		expansion := s.Int() // With 2, one tuple stands for all.
		tuples, width = s.Int(), s.Int()
		if expansion == 1 {
			given = tuples
		}
	}
	if width != int64(u.Components) || tuples < 1 || tuples > maxNodes {
		s.Check(fmt.Errorf("an element has %d values at each of %d places, as in layers", width, tuples))
		return
	}
	if u.complex {
		width *= 2
	}
	for i := int64(0); i < given*width && s.Err() == nil; i++ {
		u.Values = append(u.Values, readReal(s))
	}
	for i := given; i < tuples && s.Err() == nil; i++ {
		u.Values = append(u.Values, u.Values[len(u.Values)-int(width):]...)
	}
	u.sizes = append(u.sizes, tuples)
}

// parts returns the field, or the real and the imaginary part of a complex one.
func (u *result) parts() []mesh.Field {
	if !u.complex {
		return []mesh.Field{u.Field}
	}
	parts := []mesh.Field{u.Field, u.Field}
	for k, suffix := range []string{"_re", "_im"} {
		parts[k].Name, parts[k].Values = u.Name+suffix, nil
		for i := k; i < len(u.Values); i += 2 {
			parts[k].Values = append(parts[k].Values, u.Values[i])
		}
	}
	return parts
}

// rows finds the point, the cell or the entry of Nodes for each tuple. It returns nil if one is not in the mesh.
func (r *reader) rows(u *result) (rows []int32) {
	index := &r.elements
	if u.location == atNodes {
		index = &r.nodes
	}
	for i, label := range u.labels {
		at := index.Find(label)
		switch {
		case at < 0 || u.location == atCorners && len(r.Cell(int(at))) != int(u.sizes[i]):
			return nil
		case u.location == atCorners:
			for _, k := range r.orders[r.Types[at]] {
				rows = append(rows, r.Offsets[at]+int32(k))
			}
		default:
			rows = append(rows, at)
		}
	}
	return rows
}
