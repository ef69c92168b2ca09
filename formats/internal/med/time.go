package med

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/limits"
)

// A moment is named by the number of its step and of an iteration within that.
type moment struct {
	step, iteration int
	time            float64
}

// timeless is the moment of whatever does not depend on time.
var timeless = moment{-1, -1, 0}

func (a moment) compare(b moment) int {
	return cmp.Or(cmp.Compare(a.step, b.step), cmp.Compare(a.iteration, b.iteration))
}

func (a moment) is(b moment) bool { return a.compare(b) == 0 }

func momentOf(n hdf5.Node) (at moment, err error) {
	var errs [3]error
	at.step, errs[0] = optionalInt(n, "NDT", timeless.step)
	at.iteration, errs[1] = optionalInt(n, "NOR", timeless.iteration)
	if n.Has("PDT") && !at.is(timeless) {
		at.time, errs[2] = n.Float("PDT")
	}
	return at, cmp.Or(errs[:]...)
}

// listMoments gathers the moments at which a field has values or a mesh changes.
func (f *File) listMoments() error {
	for _, m := range f.meshes {
		for _, field := range m.fields {
			for _, v := range field.values {
				if !field.constant {
					f.moments = append(f.moments, v.moment)
				}
			}
		}
		for _, s := range m.states {
			if len(m.states) > 1 {
				f.moments = append(f.moments, s.moment)
			}
		}
	}
	slices.SortStableFunc(f.moments, moment.compare)
	f.moments = slices.CompactFunc(f.moments, moment.is)
	if len(f.moments) == 0 {
		f.moments = []moment{timeless}
	}
	return limits.AtMost("time steps", len(f.moments), limits.MaxSteps)
}

// Times returns the time of each step, or nil if there is only the time 0.
func (f *File) Times() []float64 {
	if len(f.moments) == 1 && f.moments[0].time == 0 {
		return nil
	}
	times := make([]float64, len(f.moments))
	for i, at := range f.moments {
		times[i] = at.time
	}
	return times
}
