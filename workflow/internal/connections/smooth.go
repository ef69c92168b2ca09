package connections

import (
	"math/cmplx"

	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

func trivial(p Parameters) (_ *Connection, err error) {
	c, rank := new(Connection), p.FormRank()
	if p.Has("complex") {
		if c.Complex, err = p.Bool("complex"); err != nil {
			return nil, err
		}
	}
	if p.Has("rank") {
		if rank, err = p.Integer("rank"); err != nil {
			return nil, err
		}
	}
	if c.Smooth, err = smoothconn.Trivial(rank); err != nil {
		return nil, p.Errorf("rank", "%w", err)
	}
	return c, nil
}

func potential(p Parameters) (*Connection, error) {
	a, err := p.Potential()
	if err != nil {
		return nil, err
	}
	if a == nil {
		return nil, p.Errorf("", "a potential needs at least one of dx, dy and dz")
	}
	c, err := smoothconn.FromPotential(a)
	return &Connection{Smooth: c}, err
}

// matrix reads a square matrix of formulas.
func matrix(p Parameters, key string) ([]formula.Expr, error) {
	kind, entries, err := p.Array(key)
	if err == nil && kind != smoothconn.Endomorphism {
		err = p.Errorf(key, "expected a square matrix, as a list of rows")
	}
	return entries, err
}

// ofMatrix parses a connection whose one parameter is a matrix.
func ofMatrix(
	key string, build func([]formula.Expr) (*smoothconn.Connection, error),
) func(Parameters) (*Connection, error) {
	return func(p Parameters) (*Connection, error) {
		entries, err := matrix(p, key)
		if err != nil {
			return nil, err
		}
		c, err := build(entries)
		if err != nil {
			return nil, p.Errorf(key, "%w", err)
		}
		return &Connection{Smooth: c}, nil
	}
}

// constants reads a list of finite real constants. One alone may stand for the list.
func constants(p Parameters, key string) ([]float64, error) {
	kind, entries, err := p.Array(key)
	if err != nil {
		return nil, err
	}
	if kind == smoothconn.Endomorphism {
		return nil, p.Errorf(key, "expected a list of numbers, and not a matrix")
	}
	values := make([]float64, len(entries))
	for i, e := range entries {
		value, ok := e.Constant()
		if !ok || imag(value) != 0 || cmplx.IsNaN(value) || cmplx.IsInf(value) {
			return nil, p.Errorf(key, "%q is not a finite real constant", e)
		}
		values[i] = real(value)
	}
	return values, nil
}

func magnetic(p Parameters) (*Connection, error) {
	b, err := constants(p, "b")
	if err != nil {
		return nil, err
	}
	if len(b) != 3 {
		return nil, p.Errorf("b", "expected three numbers, as in [0, 0, 1]")
	}
	return &Connection{Smooth: smoothconn.Magnetic([3]float64(b))}, nil
}

func aharonovBohm(p Parameters) (*Connection, error) {
	flux, err := p.Number("flux")
	return &Connection{Smooth: smoothconn.AharonovBohm(flux)}, err
}

func monopole(p Parameters) (*Connection, error) {
	charge, err := p.Integer("charge")
	return &Connection{Smooth: smoothconn.Monopole(charge)}, err
}

func sphere(Parameters) (*Connection, error) { return &Connection{Smooth: smoothconn.Sphere()}, nil }
