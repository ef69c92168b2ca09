package workflow

import (
	"context"
	"path/filepath"
	"strings"

	"errors"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/operators/hodge"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/mtx"
	"github.com/dvb/dvb/workflow/internal/results"
)

// MatrixOptions are the options of [Matrix].
type MatrixOptions struct {
	Options
	Material
	// Operator is laplacian or mass; or d, star, whitney or stiffness with a degree, as in d1.
	Operator string
	// Definite takes the variant of the Laplacian that stays semidefinite on obtuse cells.
	Definite bool
}

// A MatrixReport describes what [Matrix] wrote.
type MatrixReport struct {
	Rows    int  `json:"rows"`
	Columns int  `json:"columns"`
	Entries int  `json:"entries"`
	Complex bool `json:"complex"`
	// Files are the matrix, and the tables of the simplices of its rows and of its columns.
	Files [3]string `json:"files"`
}

// Matrix writes an operator on vector cochains as the Matrix Market file to.
func Matrix(ctx context.Context, from, to string, o MatrixOptions) (*MatrixReport, error) {
	return FromFile(from).Matrix(ctx, to, o)
}

// Matrix is [Matrix] for a source.
func (s Source) Matrix(ctx context.Context, to string, o MatrixOptions) (*MatrixReport, error) {
	op, err := mtx.Parse(o.Operator)
	switch {
	case err != nil:
		return nil, &OptionError{err}
	case !strings.EqualFold(filepath.Ext(to), ".mtx"):
		return nil, badOption("%s: a Matrix Market file's name must end in .mtx", to)
	case o.Scheme != "" && o.Scheme != string(results.Fine):
		return nil, badOption("matrices belong to the fine scheme, not the %s one", o.Scheme)
	}
	files := mtx.Files(to)
	for _, file := range files {
		if err := stage.Check(file, o.inputs(s)...); err != nil {
			return nil, err
		}
	}
	base, err := o.load(ctx, s, "")
	if err != nil {
		return nil, err
	}
	build := buildMatrix[float64]
	if base.IsComplex {
		build = buildMatrix[complex128]
	}
	m, err := build(ctx, base, op, o)
	if err != nil {
		return nil, err
	}
	err = stage.Run(ctx, func(set *stage.Set) error {
		set.Protect(base.Inputs()...)
		return m.Write(set, to)
	})
	if err != nil {
		return nil, err
	}
	return &MatrixReport{m.Rows, m.Columns, m.Entries, m.Complex, files}, nil
}

func buildMatrix[T bundle.Number](
	ctx context.Context, base *calculus.Base, op mtx.Operator, o MatrixOptions,
) (*mtx.Matrix, error) {
	material, err := base.Material(ctx, base.Spec.Coefficient, calculus.Coefficients(o.Material))
	if err != nil {
		return nil, err
	}
	c, err := calculus.Start[T](ctx, base)
	if err != nil {
		return nil, err
	}
	metric := func() (*hodge.Metric[T], error) {
		m, err := c.Metric(ctx, material)
		if err == nil && m.Unitary != c.Bundle {
			err = errors.New("the bundle is not unitary in the coordinate frame, in which matrices are written; " +
				"Options.Gauge gives them an orthonormal one")
		}
		return m.Metric, err
	}
	source := mtx.Source[T]{Base: base.Triangulation, Bundle: c.Bundle, Metric: metric, Definite: o.Definite}
	m, err := mtx.New(op, source)
	return m, base.Locate(err)
}
