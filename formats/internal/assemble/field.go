// Package assemble makes one mesh of the several parts that a file may hold.
package assemble

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/par"
)

// A Patch gives a field some of its tuples: those listed in Rows or, if that is nil, those from Start on.
type Patch struct {
	mesh.Field
	Start int
	Rows  []int32
}

func (p *Patch) row(i int) int {
	if p.Rows != nil {
		return int(p.Rows[i])
	}
	return p.Start + i
}

// Fields returns fields of n tuples, which are NaN where no patch lies. Patches with
// one name and width make one field, unless they disagree where they overlap.
func Fields(n int, patches []Patch) ([]mesh.Field, error) {
	type key struct {
		name  string
		width int
	}
	var builders []*fieldBuilder
	latest := map[key]*fieldBuilder{}
	supplied, made := 0, 0
	for _, p := range patches {
		supplied += len(p.Values) + len(p.Ints)
	}
	for _, p := range patches {
		k := key{p.Name, p.Components}
		if latest[k] == nil || !latest[k].fits(&p) {
			made += n * p.Components
			if err := limits.Expansion(made, int64(supplied+n)); err != nil {
				return nil, fmt.Errorf("field %q has values on too little of the mesh: %w", p.Name, err)
			}
			latest[k] = &fieldBuilder{n: n}
			builders = append(builders, latest[k])
		}
		latest[k].add(&p)
	}
	var fields []mesh.Field
	for _, b := range builders {
		fields = append(fields, b.finish())
	}
	return fields, nil
}

// SetFields gives m the [Fields] that some patches make on its points, cells and corners.
func SetFields(m *mesh.Mesh, onPoints, onCells, onCorners []Patch) error {
	var pointErr, cellErr, cornerErr error
	m.PointFields, pointErr = Fields(m.NumPoints(), onPoints)
	m.CellFields, cellErr = Fields(m.NumCells(), onCells)
	m.CornerFields, cornerErr = Fields(len(m.Nodes), onCorners)
	return cmp.Or(pointErr, cellErr, cornerErr)
}

// A fieldBuilder makes one field of patches. Its covered is nil while one patch is all of it.
type fieldBuilder struct {
	mesh.Field
	n       int
	covered []bool
}

func (b *fieldBuilder) fits(p *Patch) bool {
	for i := range p.Len() {
		row := p.row(i)
		if b.covered != nil && !b.covered[row] {
			continue
		}
		for j := range p.Components {
			if cmp.Compare(b.At(row, j), p.At(i, j)) != 0 { // NaN equals NaN here.
				return false
			}
		}
	}
	return true
}

func (b *fieldBuilder) add(p *Patch) {
	k := p.Components
	if b.Components == 0 {
		b.Field = p.Field
		if p.Rows == nil && p.Len() == b.n {
			return
		}
		b.Values, b.Ints, b.covered = nil, make([]int64, b.n*k), make([]bool, b.n)
		if len(p.Values) > 0 {
			b.Values, b.Ints = slices.Repeat([]float64{math.NaN()}, b.n*k), nil
		}
	} else if b.covered == nil {
		return
	}
	// No type of integer holds both a negative number and one past the range of int64.
	mixesSigns := (b.Type == "UInt64") != (p.Type == "UInt64")
	if len(p.Values) > 0 || mixesSigns && (hasNegative(b.Ints) || hasNegative(p.Ints)) {
		b.toReal()
	}
	if b.Type != p.Type {
		b.Type = ""
	}
	for i := range p.Len() {
		row := p.row(i)
		b.covered[row] = true
		if b.Ints != nil {
			copy(b.Ints[row*k:], p.Ints[i*k:(i+1)*k])
			continue
		}
		for j := range k {
			b.Values[row*k+j] = p.At(i, j)
		}
	}
}

func (b *fieldBuilder) toReal() {
	if b.Ints == nil {
		return
	}
	b.Values = Reals(b.Field)
	for i := range b.Values {
		if !b.covered[i/b.Components] {
			b.Values[i] = math.NaN()
		}
	}
	b.Ints, b.Type = nil, ""
}

func hasNegative(values []int64) bool {
	return slices.ContainsFunc(values, func(v int64) bool { return v < 0 })
}

func (b *fieldBuilder) finish() mesh.Field {
	if slices.Contains(b.covered, false) {
		b.toReal()
	}
	return b.Field
}

// Reals returns the values of f as floats.
func Reals(f mesh.Field) []float64 {
	if f.Ints == nil {
		return f.Values
	}
	values := make([]float64, len(f.Ints))
	for i := range values {
		values[i] = f.At(0, i)
	}
	return values
}

// Unknown returns n values that are all NaN.
func Unknown(n int) []float64 {
	values := huge.Make[float64](n)
	par.Each(n, 1<<18, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			values[i] = math.NaN()
		}
	})
	return values
}

// Share returns a copy of m to which fields, notes and sources can be added. The two share their arrays.
func Share(m *mesh.Mesh) *mesh.Mesh {
	own := *m
	own.PointFields, own.CellFields = slices.Clip(m.PointFields), slices.Clip(m.CellFields)
	own.CornerFields, own.GlobalFields = slices.Clip(m.CornerFields), slices.Clip(m.GlobalFields)
	own.Groups, own.Notes, own.Sources = slices.Clip(m.Groups), slices.Clip(m.Notes), slices.Clip(m.Sources)
	return &own
}
