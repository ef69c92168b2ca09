package med

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/limits"
)

// A stepID is the number of its step and of an iteration within that.
type stepID struct {
	step, iteration int
	time            float64
}

// timeless is the step of whatever does not depend on time.
var timeless = stepID{-1, -1, 0}

func (a stepID) compare(b stepID) int {
	return cmp.Or(cmp.Compare(a.step, b.step), cmp.Compare(a.iteration, b.iteration))
}

func (a stepID) is(b stepID) bool { return a.compare(b) == 0 }

func stepIDOf(n hdf5.Node) (at stepID, err error) {
	var errs [3]error
	at.step, errs[0] = optionalInt(n, "NDT", timeless.step)
	at.iteration, errs[1] = optionalInt(n, "NOR", timeless.iteration)
	if n.Has("PDT") && !at.is(timeless) {
		at.time, errs[2] = n.Float("PDT")
	}
	return at, cmp.Or(errs[:]...)
}

// listStepIDs gathers the stepIDs at which a field has values or a mesh changes.
func (f *File) listStepIDs() error {
	for _, m := range f.meshes {
		for _, field := range m.fields {
			for _, v := range field.values {
				if !field.constant {
					f.stepIDs = append(f.stepIDs, v.stepID)
				}
			}
		}
		for _, s := range m.states {
			if len(m.states) > 1 {
				f.stepIDs = append(f.stepIDs, s.stepID)
			}
		}
	}
	slices.SortStableFunc(f.stepIDs, stepID.compare)
	f.stepIDs = slices.CompactFunc(f.stepIDs, stepID.is)
	if len(f.stepIDs) == 0 {
		f.stepIDs = []stepID{timeless}
	}
	return limits.AtMost("time steps", len(f.stepIDs), limits.MaxSteps)
}

// Times returns the time of each step, or nil if there is only the time 0.
func (f *File) Times() []float64 {
	if len(f.stepIDs) == 1 && f.stepIDs[0].time == 0 {
		return nil
	}
	times := make([]float64, len(f.stepIDs))
	for i, at := range f.stepIDs {
		times[i] = at.time
	}
	return times
}
