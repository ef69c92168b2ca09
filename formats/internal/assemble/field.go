// Package assemble makes one mesh of the several parts that a file may hold.
package assemble

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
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
	var quilts []*quilt
	latest := map[key]*quilt{}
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
			latest[k] = &quilt{n: n}
			quilts = append(quilts, latest[k])
		}
		latest[k].add(&p)
	}
	var fields []mesh.Field
	for _, q := range quilts {
		fields = append(fields, q.finish())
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

// A quilt is a field in the making. Its covered is nil while one patch is all of it.
type quilt struct {
	mesh.Field
	n       int
	covered []bool
}

func (q *quilt) fits(p *Patch) bool {
	for i := range p.Len() {
		row := p.row(i)
		if q.covered != nil && !q.covered[row] {
			continue
		}
		for j := range p.Components {
			if cmp.Compare(q.At(row, j), p.At(i, j)) != 0 { // NaN equals NaN here.
				return false
			}
		}
	}
	return true
}

func (q *quilt) add(p *Patch) {
	k := p.Components
	if q.Components == 0 {
		q.Field = p.Field
		if p.Rows == nil && p.Len() == q.n {
			return
		}
		q.Values, q.Ints, q.covered = nil, make([]int64, q.n*k), make([]bool, q.n)
		if len(p.Values) > 0 {
			q.Values, q.Ints = slices.Repeat([]float64{math.NaN()}, q.n*k), nil
		}
	} else if q.covered == nil {
		return
	}
	// No type of integer holds both a negative number and one past the range of int64.
	mixesSigns := (q.Type == "UInt64") != (p.Type == "UInt64")
	if len(p.Values) > 0 || mixesSigns && (hasNegative(q.Ints) || hasNegative(p.Ints)) {
		q.toReal()
	}
	if q.Type != p.Type {
		q.Type = ""
	}
	for i := range p.Len() {
		row := p.row(i)
		q.covered[row] = true
		if q.Ints != nil {
			copy(q.Ints[row*k:], p.Ints[i*k:(i+1)*k])
			continue
		}
		for j := range k {
			q.Values[row*k+j] = p.At(i, j)
		}
	}
}

func (q *quilt) toReal() {
	if q.Ints == nil {
		return
	}
	q.Values = Reals(q.Field)
	for i := range q.Values {
		if !q.covered[i/q.Components] {
			q.Values[i] = math.NaN()
		}
	}
	q.Ints, q.Type = nil, ""
}

func hasNegative(values []int64) bool {
	return slices.ContainsFunc(values, func(v int64) bool { return v < 0 })
}

func (q *quilt) finish() mesh.Field {
	if slices.Contains(q.covered, false) {
		q.toReal()
	}
	return q.Field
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
