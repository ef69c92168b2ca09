package unv

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
)

// The types of analysis.
const (
	static = iota + 1
	normalModes
	complexModes
	transient
	frequencyResponse
	buckling
	secondOrderModes
	nonlinear = 9
)

// analyses names those whose results have steps.
var analyses = map[int64]string{
	static: "load cases", normalModes: "modes", complexModes: "complex modes", secondOrderModes: "complex modes",
	transient: "transient", frequencyResponse: "frequency response", buckling: "buckling modes", nonlinear: "nonlinear",
}

// A stepID is a time, a frequency or a load factor, with the number of its step or mode. loadCase is
// the number of that or of the load set, and solution that of the solution set of a static result.
type stepID struct {
	analysis, loadCase, solution, number int64
	time                                 float64
}

// readStepID reads the integers and the reals whose meaning depends on the analysis.
func readStepID(s *text.Scanner, dataset, analysis int64) stepID {
	var ints [10]int64
	var reals [12]float64
	id := stepID{analysis: analysis}
	// The frequency of a complex mode is the imaginary part of its eigenvalue, over 2π.
	var imaginary float64
	if dataset == 55 {
		s.Ints(ints[:2])
		if uint64(ints[0]) > uint64(len(ints)-2) || uint64(ints[1]) > uint64(len(reals)) {
			s.Check(errors.New("it has too many parameters"))
			return id
		}
		s.Ints(ints[2:][:ints[0]])
		for i := range ints[1] {
			reals[i] = readReal(s)
		}
		id.loadCase, id.number, id.time, imaginary = ints[2], ints[3], reals[0], reals[1]
	} else {
		s.Ints(ints[:])
		s.Line()
		for i := range reals {
			reals[i] = readReal(s)
		}
		id.loadCase, id.number, id.time, imaginary = ints[4], ints[5], reals[1], reals[7]
		switch analysis {
		case static:
			id.solution = ints[2]
		case buckling:
			id.time = reals[2]
		case frequencyResponse:
			id.number = ints[7]
		case transient, nonlinear:
			id.number, id.time = ints[6], reals[0]
		}
	}
	switch analysis {
	case static:
		id.number, id.time = 0, float64(cmp.Or(id.loadCase, id.solution))
	case complexModes, secondOrderModes:
		id.time = math.Abs(imaginary) / (2 * math.Pi)
	}
	return id
}

// quantity names a result after its type.
func (u *result) quantity() string {
	return cmp.Or(quantities[u.kind], "result_"+strconv.FormatInt(u.kind, 10))
}

// hasLoadCases reports whether some static result comes again for another load case.
func (r *reader) hasLoadCases() bool {
	type identity struct {
		name           string
		location, kind int64
	}
	cases := map[identity]stepID{}
	for _, u := range r.results {
		id := identity{u.Name, u.location, u.kind}
		if quantities[u.kind] != "" {
			id.name = ""
		}
		if u.analysis != static {
			continue
		} else if earlier, seen := cases[id]; seen && earlier != u.stepID {
			return true
		}
		cases[id] = u.stepID
	}
	return false
}

// patches has the parts of the fields at each location.
type patches [atCorners + 1][]assemble.Patch

// series makes a step of each step, in the order of the file. A single load case belongs to all of them.
func (r *reader) series() *mesh.Series {
	var always patches
	var steps []patches
	s, positions, hasLoadCases := new(mesh.Series), map[stepID]int{}, r.hasLoadCases()
	for _, u := range r.results {
		hasStep := analyses[u.analysis] != "" && (u.analysis != static || hasLoadCases)
		// The dataset's own name may differ from step to step.
		if hasStep || u.Name == "" || u.Name == "NONE" {
			u.Name = u.quantity()
		}
		rows, to := r.rows(&u), &always
		if rows == nil {
			r.Notes = append(r.Notes, fmt.Sprintf("the result %q is left out, since it does not fit the mesh", u.Name))
			continue
		}
		if hasStep {
			i, known := positions[u.stepID]
			if !known {
				i, positions[u.stepID] = len(steps), len(steps)
				steps, s.Times = append(steps, patches{}), append(s.Times, u.time)
				s.Analyses = append(s.Analyses, analyses[u.analysis])
			}
			to = &steps[i]
		}
		for _, f := range u.parts() {
			to[u.location] = append(to[u.location], assemble.Patch{Field: f, Rows: rows})
		}
	}
	if hasLoadCases {
		assemble.Notef(&r.Mesh, "each load case is a step, whose time is its number")
	}
	if slices.Contains(s.Analyses, analyses[buckling]) {
		assemble.Notef(&r.Mesh, "the time of a buckling mode is its load factor")
	}
	steps = append(steps, patches{}) // It serves a file without time.
	bare := r.Mesh
	s.Step = func(i int) (*mesh.Mesh, error) {
		m := bare
		at := func(location int) []assemble.Patch { return slices.Concat(always[location], steps[i][location]) }
		return &m, assemble.SetFields(&m, at(atNodes), at(onElements), at(atCorners))
	}
	return s
}
