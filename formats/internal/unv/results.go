package unv

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/dvb/dvb/formats/internal/assemble"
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
	// stepID is nil for a result that belongs to every step.
	stepID *stepID
}

// A stepID is a time or a frequency, with the number of its step or mode.
type stepID struct {
	time   float64
	number int64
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

// The types of analysis that have steps.
const normalModes, transient, frequencyResponse, nonlinear = 2, 4, 5, 9

// readResult reads the dataset 2414 or 55 that s holds. Results have many forms, and the
// mesh is whole without them, so one that cannot be read is left out with a note.
func (r *reader) readResult(s *text.Scanner, dataset int64) {
	u, kind := readHeading(s, dataset)
	for s.More() && s.Check(r.ctx.Err()) {
		u.readRecord(s)
	}
	if s.Err() != nil {
		r.Notes = append(r.Notes, fmt.Sprintf("the result %q is left out; in it, %v", u.Name, s.Err()))
		return
	}
	// The dataset's own name may differ from step to step.
	if u.stepID != nil || u.Name == "" || u.Name == "NONE" {
		u.Name = cmp.Or(quantities[kind], "result_"+strconv.FormatInt(kind, 10))
	}
	r.results = append(r.results, u)
	r.Check(limits.AtMost("results", len(r.results), limits.MaxSteps))
}

// readHeading reads all before the values, and returns the type of result too.
func readHeading(s *text.Scanner, dataset int64) (u result, kind int64) {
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
	at := readStepID(s, dataset, analysis)
	if slices.Contains([]int64{normalModes, transient, frequencyResponse, nonlinear}, analysis) {
		u.stepID = &at
	}
	return u, kind
}

// readStepID reads the integers and the reals whose meaning depends on the analysis.
func readStepID(s *text.Scanner, dataset, analysis int64) stepID {
	var ints [10]int64
	var reals [12]float64
	if dataset == 55 {
		s.Ints(ints[:2])
		if uint64(ints[0]) > uint64(len(ints)-2) || uint64(ints[1]) > uint64(len(reals)) {
			s.Check(errors.New("it has too many parameters"))
			return stepID{}
		}
		s.Ints(ints[2:][:ints[0]])
		for i := range ints[1] {
			reals[i] = readReal(s)
		}
		return stepID{reals[0], ints[3]}
	}
	s.Ints(ints[:])
	s.Line()
	for i := range reals {
		reals[i] = readReal(s)
	}
	switch analysis {
	case normalModes:
		return stepID{reals[1], ints[5]}
	case frequencyResponse:
		return stepID{reals[1], ints[7]}
	}
	return stepID{reals[0], ints[6]}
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

// patches has the parts of the fields at each location.
type patches [atCorners + 1][]assemble.Patch

// series makes a step of each step, in the order of the file.
func (r *reader) series() *mesh.Series {
	var always patches
	var steps []patches
	var times []float64
	positions := map[stepID]int{}
	for _, u := range r.results {
		rows, to := r.rows(&u), &always
		if rows == nil {
			r.Notes = append(r.Notes, fmt.Sprintf("the result %q is left out, since it does not fit the mesh", u.Name))
			continue
		}
		if u.stepID != nil {
			i, known := positions[*u.stepID]
			if !known {
				i, positions[*u.stepID] = len(steps), len(steps)
				steps, times = append(steps, patches{}), append(times, u.stepID.time)
			}
			to = &steps[i]
		}
		for _, f := range u.parts() {
			to[u.location] = append(to[u.location], assemble.Patch{Field: f, Rows: rows})
		}
	}
	steps = append(steps, patches{}) // It serves a file without time.
	bare := r.Mesh
	return &mesh.Series{Times: times, Step: func(i int) (*mesh.Mesh, error) {
		m := bare
		var errs [3]error
		at := func(location int) []assemble.Patch { return slices.Concat(always[location], steps[i][location]) }
		m.PointFields, errs[0] = assemble.Fields(m.NumPoints(), at(atNodes))
		m.CellFields, errs[1] = assemble.Fields(m.NumCells(), at(onElements))
		m.CornerFields, errs[2] = assemble.Fields(len(m.Nodes), at(atCorners))
		return &m, cmp.Or(errs[:]...)
	}}
}
