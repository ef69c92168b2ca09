package frd

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
)

// A stepID tells one step from the next: an increment, a mode or a frequency.
type stepID struct {
	time   float64
	number string
	mode   int
}

type step struct {
	stepID
	// procedure is the file's number for the kind of analysis, and card counts the *STEP that asked for it.
	procedure, card int
	results         []result
}

// The procedures.
const (
	static = iota
	timeStep
	vibration
	loadStep
	buckling
)

// timeNotes tells what stands for the time in an analysis.
var timeNotes = map[string]string{
	"modes":              "the time of a mode is its frequency",
	"frequency response": "the time of a frequency response is its frequency",
	"buckling modes":     "the time of a buckling mode is its load factor",
	"base state":         "the step before the buckling modes is the state under the load, and no mode",
}

// isResponse reports whether a step has imaginary parts or phases, which CalculiX files under a time.
func (s *step) isResponse() bool {
	return slices.ContainsFunc(s.results, func(r result) bool {
		return slices.Contains([]string{"DISPI", "STRESSI", "FORCI", "TOSTRAII", "PDISP", "PSTRESS", "PFORC"}, r.name)
	})
}

// analyses names the analysis of each step, and numbers the buckling modes.
func (r *reader) analyses() (names []string) {
	runs, kind, name := map[string]int{}, "", ""
	for i := range r.steps {
		s, before := &r.steps[i], kind
		begins := i == 0 || s.card != r.steps[i-1].card || s.procedure != r.steps[i-1].procedure
		switch {
		case s.procedure == vibration:
			kind = "modes"
		case s.procedure == buckling && s.time == 0: // Its card does not tell: that is 1 in every buckling step.
			kind = "base state"
		case s.procedure == buckling:
			kind, s.mode = "buckling modes", 1
			if !begins {
				s.mode += r.steps[i-1].mode
			}
		case s.isResponse():
			kind = "frequency response"
		case s.procedure == static:
			kind = "static"
		default:
			kind = "transient"
		}
		// The time of static and transient steps runs on from one *STEP to the next. Others start again.
		if kind != before || begins && timeNotes[kind] != "" {
			runs[kind]++
			name = strings.TrimSuffix(fmt.Sprint(kind, " ", runs[kind]), " 1")
		}
		if timeNotes[kind] != "" {
			assemble.Notef(r.m, "%s", timeNotes[kind])
		}
		names = append(names, name)
	}
	return names
}
