// Package mtx writes the operators of a bundle as Matrix Market files.
//
// Row or column r·i + c, counted from 0, is component c on simplex i, for fibres of rank r.
package mtx

import (
	"fmt"
	"iter"
	"regexp"
	"strconv"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/hodge"
)

// An Operator is dK, starK, whitneyK, stiffnessK, laplacian or mass.
type Operator struct {
	name, kind string
	degree     int
}

var graded = regexp.MustCompile(`^(d|star|whitney|stiffness)(0|[1-9][0-9]{0,3})$`)

// Parse returns the operator with the given name.
func Parse(name string) (Operator, error) {
	if match := graded.FindStringSubmatch(name); match != nil {
		degree, err := strconv.Atoi(match[2])
		return Operator{name, match[1], degree}, err
	}
	switch name {
	case "mass", "laplacian":
		return Operator{name, name, 0}, nil
	}
	return Operator{}, fmt.Errorf("there is no operator %q; choose laplacian or mass, "+
		"or d, star, whitney or stiffness with a degree, as in d1", name)
}

// A Source is a bundle over its base.
type Source[T bundle.Number] struct {
	Base   *discretize.Triangulation
	Bundle *bundle.Bundle[T]
	// Metric is called for every operator but d.
	Metric func() (*hodge.Metric[T], error)
	// Definite selects [hodge.Metric.DefiniteLaplacian].
	Definite bool
}

// A Matrix maps vector cochains of one degree to those of another.
type Matrix struct {
	// Rows and Columns are the shape, and Entries counts the entries that are not zero.
	Rows, Columns, Entries int
	Complex                bool

	name                    string
	base                    *discretize.Triangulation
	rank                    int
	rowDegree, columnDegree int
	entries                 func(sink)
}

// A sink takes the entries of a matrix that are not zero, each once.
type sink func(row, column int, value complex128)

// scalar emits s times the identity as block (i, j).
func (emit sink) scalar(r, i, j int, s float64) {
	for c := 0; c < r && s != 0; c++ {
		emit(i*r+c, j*r+c, complex(s, 0))
	}
}

// emitBlock emits the matrix u as block (i, j).
func emitBlock[T bundle.Number](emit sink, r, i, j int, u []T) {
	for k, value := range u {
		if value != 0 {
			emit(i*r+k/r, j*r+k%r, linalg.Complex(value))
		}
	}
}

// New returns the matrix of an operator.
func New[T bundle.Number](op Operator, s Source[T]) (_ *Matrix, err error) {
	x := s.Base.Complex
	m := &Matrix{name: op.name, base: s.Base, rank: s.Bundle.Rank(), rowDegree: op.degree, columnDegree: op.degree}
	if op.kind == "d" {
		m.rowDegree++
	}
	if m.rowDegree > x.Dim() {
		return nil, fmt.Errorf("%s needs %d-simplices, and the complex has dimension %d", op.name, m.rowDegree, x.Dim())
	}
	m.Rows, m.Columns = m.rank*x.Len(m.rowDegree), m.rank*x.Len(m.columnDegree)
	m.Complex = linalg.IsComplex[T]() && op.kind != "star" && op.kind != "mass"
	if m.entries, err = s.entries(op); err != nil {
		return nil, err
	}
	m.entries(func(int, int, complex128) { m.Entries++ })
	return m, nil
}

func (s Source[T]) entries(op Operator) (func(sink), error) {
	if op.kind == "d" {
		return derivative(s.Bundle, op.degree), nil
	}
	metric, err := s.Metric()
	switch {
	case err != nil:
		return nil, err
	case op.kind == "star":
		return diagonal(s.Bundle.Rank(), metric.Star(op.degree)), nil
	case op.kind == "mass":
		return diagonal(s.Bundle.Rank(), metric.Laplacian().Mass()), nil
	case op.kind == "whitney":
		return listed(metric.WhitneyMass(op.degree))
	case op.kind == "stiffness":
		return listed(metric.WhitneyStiffness(op.degree))
	case s.Definite:
		return stiffness(s.Bundle, metric.DefiniteLaplacian()), nil
	}
	return stiffness(s.Bundle, metric.Laplacian()), nil
}

func listed[T bundle.Number](entries iter.Seq[hodge.Entry[T]], err error) (func(sink), error) {
	return func(emit sink) {
		for e := range entries {
			emit(e.Row, e.Column, linalg.Complex(e.Value))
		}
	}, err
}

// derivative lists dα [0…k+1] = U_01 α[1…k+1] + Σ_{i≥1} (−1)^i α[0…î…k+1].
func derivative[T bundle.Number](e *bundle.Bundle[T], k int) func(sink) {
	x, r := e.Complex(), e.Rank()
	return func(emit sink) {
		for s := range x.Len(k + 1) {
			facets := x.Facets(k + 1)[s*(k+2):][:k+2]
			emitBlock(emit, r, s, int(facets[0]), e.Transport(x.Front(k+1, s, 1)))
			sign := 1.0
			for _, facet := range facets[1:] {
				sign = -sign
				emit.scalar(r, s, int(facet), sign)
			}
		}
	}
}

func diagonal(r int, values []float64) func(sink) {
	return func(emit sink) {
		for i, value := range values {
			emit.scalar(r, i, i, value)
		}
	}
}

func stiffness[T bundle.Number](e *bundle.Bundle[T], l *hodge.Laplacian[T]) func(sink) {
	x, r := e.Complex(), e.Rank()
	values, blocks := l.Stiffness()
	return func(emit sink) {
		diagonal(r, values)(emit)
		back := make([]T, r*r)
		for edge := range x.Len(1) {
			ij, block := x.Simplex(1, edge), blocks[edge*r*r:][:r*r]
			emitBlock(emit, r, int(ij[0]), int(ij[1]), block)
			linalg.Adjoint(r, r, back, block)
			emitBlock(emit, r, int(ij[1]), int(ij[0]), back)
		}
	}
}
