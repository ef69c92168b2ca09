package casefile

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// The kinds of connection that come from the mesh, and have no smooth side.
const (
	LeviCivita  = "levi-civita"
	Orientation = "orientation"
)

// A kind of connection has parameters, all required unless they are optional.
type kind struct {
	keys     []string
	optional bool
	build    func(c *Case, n *node) (*smoothconn.Connection, error)
}

var kinds = map[string]kind{
	"trivial":       {[]string{"rank", "complex"}, true, (*Case).trivial},
	"potential":     {[]string{"dx", "dy", "dz"}, true, (*Case).potential},
	"metric":        {[]string{"g"}, false, ofMatrix("g", smoothconn.Metric)},
	"projector":     {[]string{"p"}, false, ofMatrix("p", smoothconn.Projector)},
	"magnetic":      {[]string{"b"}, false, (*Case).magnetic},
	"aharonov-bohm": {[]string{"flux"}, false, (*Case).aharonovBohm},
	"monopole":      {[]string{"charge"}, false, (*Case).monopole},
	"sphere":        {build: func(*Case, *node) (*smoothconn.Connection, error) { return smoothconn.Sphere(), nil }},
	LeviCivita:      {},
	Orientation:     {},
}

// Kinds lists the kinds of connection.
func Kinds() []string { return slices.Sorted(maps.Keys(kinds)) }

// kindOf checks the keys of a connection's table and returns its kind.
func kindOf(n *node) (string, error) {
	if n.child("kind") == nil {
		valid := []string{"kind"}
		for _, k := range kinds {
			valid = append(valid, k.keys...)
		}
		_, err := n.entries(valid)
		return "", cmp.Or(err, n.errorf("the key kind is missing; it is one of %q", Kinds()))
	}
	name := fmt.Sprint(n.child("kind").value)
	k, ok := kinds[name]
	if !ok {
		return "", fmt.Errorf("%s: %w", n.child("kind").where, spell.Unknown("kind of connection", name, Kinds()))
	}
	if _, err := n.entries(append([]string{"kind"}, k.keys...)); err != nil {
		return "", err
	}
	if !k.optional && len(k.keys) > 0 && n.child(k.keys[0]) == nil {
		return "", n.errorf("%s needs the parameter %s", name, k.keys[0])
	}
	return name, nil
}

// connect builds the connection of the table n, which may be nil.
func (c *Case) connect(n *node) (err error) {
	if n == nil {
		c.Connection, err = smoothconn.Trivial(c.formRank())
		return err
	}
	if c.Kind, err = kindOf(n); err != nil || kinds[c.Kind].build == nil {
		return err
	}
	if c.Connection, err = kinds[c.Kind].build(c, n); err != nil {
		return err
	}
	c.Complex = c.Complex || c.Connection.IsComplex()
	for _, f := range c.Forms {
		if f.Kind() != smoothconn.Scalar && f.Size() != c.Connection.Size() {
			return fmt.Errorf("%s: the form has %d components, but this %s connection needs %d", f.Where, f.Size(), c.Kind, c.Connection.Size())
		}
	}
	return nil
}

// formRank returns the size of the earliest bundle-valued form, or 1.
func (c *Case) formRank() int {
	for _, f := range c.Forms {
		if f.Kind() != smoothconn.Scalar {
			return f.Size()
		}
	}
	return 1
}

func (c *Case) integer(n *node) (int, error) {
	x, err := c.number(n)
	if err == nil && (x != math.Trunc(x) || math.Abs(x) > 1e9) {
		err = n.errorf("%g is not a whole number of up to nine digits", x)
	}
	return int(x), err
}

func (c *Case) trivial(n *node) (conn *smoothconn.Connection, err error) {
	if flag := n.child("complex"); flag != nil {
		value := fmt.Sprint(flag.value)
		if c.Complex = c.Complex || value == "true"; value != "true" && value != "false" {
			return nil, flag.errorf("expected true or false")
		}
	}
	rank := c.formRank()
	if n = n.child("rank"); n != nil {
		if rank, err = c.integer(n); err != nil {
			return nil, err
		}
	}
	if conn, err = smoothconn.Trivial(rank); err != nil {
		return nil, n.errorf("%w", err)
	}
	return conn, nil
}

func (c *Case) potential(n *node) (*smoothconn.Connection, error) {
	terms, _ := n.entries(nil)
	if terms = slices.DeleteFunc(terms, func(e entry) bool { return e.key == "kind" }); len(terms) == 0 {
		return nil, n.errorf("a potential needs at least one of dx, dy and dz")
	}
	a, err := c.terms("the connection", terms, true)
	if err != nil {
		return nil, err
	}
	return smoothconn.FromPotential(a)
}

func ofMatrix(key string, build func([]formula.Expr) (*smoothconn.Connection, error)) func(*Case, *node) (*smoothconn.Connection, error) {
	return func(c *Case, n *node) (*smoothconn.Connection, error) {
		n = n.child(key)
		kind, entries, err := c.array(n)
		if err != nil {
			return nil, err
		}
		if kind != smoothconn.Endomorphism {
			return nil, n.errorf("expected a square matrix, as a list of rows")
		}
		conn, err := build(entries)
		if err != nil {
			return nil, n.errorf("%w", err)
		}
		return conn, nil
	}
}

func (c *Case) magnetic(n *node) (conn *smoothconn.Connection, err error) {
	list, _ := n.child("b").value.([]*node)
	if len(list) != 3 {
		return nil, n.child("b").errorf("expected three numbers, as in [0, 0, 1]")
	}
	var b [3]float64
	for i := 0; i < 3 && err == nil; i++ {
		b[i], err = c.number(list[i])
	}
	return smoothconn.Magnetic(b), err
}

func (c *Case) aharonovBohm(n *node) (*smoothconn.Connection, error) {
	flux, err := c.number(n.child("flux"))
	return smoothconn.AharonovBohm(flux), err
}

func (c *Case) monopole(n *node) (*smoothconn.Connection, error) {
	charge, err := c.integer(n.child("charge"))
	return smoothconn.Monopole(charge), err
}
