package casefile

import (
	"math/cmplx"

	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

func (c *Case) formula(n *node) (formula.Expr, error) {
	text, err := n.text()
	if err != nil {
		return formula.Expr{}, err
	}
	e, err := c.Scope.Parse(text)
	if err != nil {
		return e, n.errorf("%w", err)
	}
	return e, nil
}

// number reads a formula that is a real constant.
func (c *Case) number(n *node) (float64, error) {
	e, err := c.formula(n)
	value, ok := e.Constant()
	if err == nil && (!ok || imag(value) != 0 || cmplx.IsNaN(value) || cmplx.IsInf(value)) {
		err = n.errorf("%q is not a finite real constant", e)
	}
	return real(value), err
}

// array reads a formula as a scalar, a list as a vector, and a list of rows as an endomorphism.
func (c *Case) array(n *node) (kind smoothconn.Kind, entries []formula.Expr, err error) {
	cells := []*node{n}
	if list, ok := n.value.([]*node); ok {
		if kind, cells = smoothconn.Vector, list; len(list) == 0 || len(list) > limits.MaxRank {
			return 0, nil, n.errorf("the list has %d entries, and the limits are 1 and %d", len(list), limits.MaxRank)
		}
		if _, ok := list[0].value.([]*node); ok {
			kind, cells = smoothconn.Endomorphism, nil
			for _, row := range list {
				columns, _ := row.value.([]*node)
				if cells = append(cells, columns...); len(columns) != len(list) {
					return 0, nil, row.errorf("a matrix is square, so this row needs %d entries", len(list))
				}
			}
		}
	}
	entries = make([]formula.Expr, len(cells))
	for i := 0; i < len(cells) && err == nil; i++ {
		entries[i], err = c.formula(cells[i])
	}
	return kind, entries, err
}

func (c *Case) form(e entry) (*smoothconn.Form, error) {
	terms, err := e.entries(nil)
	if err != nil {
		return nil, err
	}
	if e.key == "" || len(terms) == 0 {
		return nil, e.errorf("a form needs a name, and a key such as value, dx or dxdy")
	}
	return c.terms("form "+e.key, terms, false)
}

// terms builds a form, a term at a time so that an error has its line. With matrix, a scalar is 1×1.
func (c *Case) terms(name string, list []entry, matrix bool) (form *smoothconn.Form, err error) {
	terms := smoothconn.Terms{}
	for _, term := range list {
		var kind smoothconn.Kind
		if kind, terms[term.key], err = c.array(term.node); err != nil {
			return nil, err
		}
		if matrix && len(terms[term.key]) == 1 {
			kind = smoothconn.Endomorphism
		}
		switch {
		case matrix && kind != smoothconn.Endomorphism:
			return nil, term.errorf("expected a square matrix, as a list of rows")
		case form != nil && kind != form.Kind():
			return nil, term.errorf("this term is %v-valued, but %s is %v-valued", kind, list[0].key, form.Kind())
		}
		if form, err = smoothconn.NewForm(name, kind, terms); err != nil {
			return nil, term.errorf("%w", err)
		}
	}
	return form, nil
}
