// Package mtx writes the operators of a bundle as Matrix Market files.
//
// Row or column r·i + c, counted from 0, is component c on simplex i, for fibres of rank r.
package mtx

import (
	"context"
	"fmt"
	"regexp"
	"strconv"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/hodge"
)

// An Operator is dK, starK, laplacian or mass.
type Operator struct {
	name, kind string
	degree     int
}

var graded = regexp.MustCompile(`^(d|star)(0|[1-9][0-9]{0,3})$`)

// Parse returns the operator with the given name.
func Parse(name string) (Operator, error) {
	if match := graded.FindStringSubmatch(name); match != nil {
		degree, err := strconv.Atoi(match[2])
		return Operator{name, match[1], degree}, err
	}
	switch name {
	case "mass":
		return Operator{name, "star", 0}, nil
	case "laplacian":
		return Operator{name, name, 0}, nil
	}
	return Operator{}, fmt.Errorf("there is no operator %q; choose d0, d1, …, star0, star1, …, laplacian or mass", name)
}

// Options apply to the operators that need a metric.
type Options struct {
	// Tolerance is the relative error of the transports, as for [hodge.New].
	Tolerance float64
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

// New returns the matrix of op for the bundle e over t. Only d needs no metric.
func New[T bundle.Number](ctx context.Context, op Operator, t *discretize.Triangulation, e *bundle.Bundle[T], opts Options) (*Matrix, error) {
	x := t.Complex
	m := &Matrix{name: op.name, base: t, rank: e.Rank(), rowDegree: op.degree, columnDegree: op.degree}
	if op.kind == "d" {
		m.rowDegree++
	}
	if m.rowDegree > x.Dim() {
		return nil, fmt.Errorf("%s needs %d-simplices, and the complex has dimension %d", op.name, m.rowDegree, x.Dim())
	}
	m.Rows, m.Columns, m.Complex = m.rank*x.Len(m.rowDegree), m.rank*x.Len(m.columnDegree), linalg.IsComplex[T]() && op.kind != "star"
	if op.kind == "d" {
		m.entries = derivative(e, op.degree)
	} else {
		metric, err := hodge.New(ctx, t, e, opts.Tolerance)
		switch {
		case err != nil:
			return nil, err
		case op.kind == "star":
			m.entries = diagonal(m.rank, metric.Star(op.degree))
		case opts.Definite:
			m.entries = stiffness(e, metric.DefiniteLaplacian())
		default:
			m.entries = stiffness(e, metric.Laplacian())
		}
	}
	m.entries(func(int, int, complex128) { m.Entries++ })
	return m, nil
}

// derivative lists dα [0…k+1] = U_01 α[1…k+1] + Σ_{i≥1} (−1)^i α[0…î…k+1].
func derivative[T bundle.Number](e *bundle.Bundle[T], k int) func(sink) {
	x, r := e.Complex(), e.Rank()
	return func(emit sink) {
		for s := range x.Len(k + 1) {
			facets := x.Facets(k + 1)[s*(k+2):][:k+2]
			emitBlock(emit, r, s, int(facets[0]), e.Transport(x.Front(k+1, s, 1)))
			for i := 1; i < len(facets); i++ {
				emit.scalar(r, s, int(facets[i]), float64(1-2*(i&1)))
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
