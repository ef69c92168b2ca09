package exodus

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// A loader reads the fields of one step.
type loader struct {
	*arrays
	step int
	// read keeps what has been read of each variable.
	read map[string][]float64
}

// fields makes fields of n tuples, which are NaN where no piece lies.
func (l *loader) fields(sources []fieldSource, n int) (fields []mesh.Field) {
	for _, r := range sources {
		width := len(r.components)
		if !l.spend(n * width) {
			return nil
		}
		f := mesh.Field{Name: r.name, Components: width, Labels: r.labels}
		f.Values = slices.Repeat([]float64{math.NaN()}, n*width)
		for j, pieces := range r.components {
			for i := 0; i < n && pieces == nil; i++ {
				f.Values[i*width+j] = 0
			}
			for _, p := range pieces {
				l.place(&f, j, p)
			}
		}
		fields = append(fields, f)
	}
	return fields
}

// place copies a piece to component j of a field.
func (l *loader) place(f *mesh.Field, j int, p piece) {
	values := l.values(p)
	if len(values) == 0 || p.count == 0 {
		return
	}
	if p.offset+(p.count-1)*p.stride >= len(values) {
		l.failf("variable %s has changed since the file was opened", p.variable)
		return
	}
	for i := range p.count {
		f.Values[p.row(i)*f.Components+j] = values[p.offset+i*p.stride]
	}
}

// values returns the entries that a piece picks from. In NetCDF-4 a variable may end before the step, and have none.
func (l *loader) values(p piece) []float64 {
	values, known := l.read[p.variable]
	if known {
		return values
	}
	v := l.find(p.variable)
	switch {
	case !p.timed:
		values = l.reals(p.variable, anyLength)
	case v != nil && len(v.Shape()) > 0 && l.step < v.Shape()[0]:
		var err error
		values, err = v.Reals(l.step, 1)
		l.check(err)
	}
	l.read[p.variable] = values
	return values
}
