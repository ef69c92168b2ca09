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

// array reads a number as a scalar, a list or a vector formula as a
// vector, and a list of rows or a matrix formula as an endomorphism.
func (c *Case) array(n *node) (kind smoothconn.Kind, entries []formula.Expr, err error) {
	list, isList := n.value.([]*node)
	if !isList {
		return c.arrayFormula(n)
	}
	if len(list) == 0 || len(list) > limits.MaxRank {
		return 0, nil, n.errorf("the list has %d entries, and the limits are 1 and %d", len(list), limits.MaxRank)
	}
	for i, item := range list {
		itemKind, row, err := c.array(item)
		if err != nil {
			return 0, nil, err
		}
		if i == 0 {
			kind = min(itemKind+1, smoothconn.Endomorphism)
		}
		switch {
		case kind == smoothconn.Endomorphism && (itemKind != smoothconn.Vector || len(row) != len(list)):
			return 0, nil, item.errorf("a matrix is square, so this row needs %d entries", len(list))
		case itemKind+1 != kind:
			return 0, nil, item.errorf("expected a number, or a formula in quotes whose value is one")
		}
		entries = append(entries, row...)
	}
	return kind, entries, nil
}

func (c *Case) arrayFormula(n *node) (smoothconn.Kind, []formula.Expr, error) {
	text, err := n.text()
	if err != nil {
		return 0, nil, err
	}
	shape, entries, err := c.Scope.ParseArray(text)
	if err != nil {
		return 0, nil, n.errorf("%w", err)
	}
	if len(shape) > 2 || len(shape) == 2 && shape[0] != shape[1] {
		return 0, nil, n.errorf("expected a number, a vector or a square matrix, but the extents are %v", shape)
	}
	return smoothconn.Kind(len(shape)), entries, nil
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
