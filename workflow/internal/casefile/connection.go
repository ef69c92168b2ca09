package casefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
	"github.com/dvb/dvb/workflow/internal/connections"
)

// Kinds lists the kinds of connection.
func Kinds() []string { return connections.Names() }

// kindOf checks the keys of a connection's table and returns its kind.
func kindOf(n *node) (connections.Kind, error) {
	given := n.child("kind")
	if given == nil {
		valid := []string{"kind"}
		for _, name := range Kinds() {
			k, _ := connections.Find(name)
			valid = append(valid, k.Keys()...)
		}
		_, err := n.entries(valid)
		return connections.Kind{}, cmp.Or(err, n.errorf("the key kind is missing; it is one of %q", Kinds()))
	}
	name := fmt.Sprint(given.value)
	k, ok := connections.Find(name)
	if !ok {
		return k, fmt.Errorf("%s: %w", given.where, spell.Unknown("kind of connection", name, Kinds()))
	}
	if _, err := n.entries(append([]string{"kind"}, k.Keys()...)); err != nil {
		return k, err
	}
	for _, key := range k.Required {
		if n.child(key) == nil {
			return k, n.errorf("%s needs the parameter %s", name, key)
		}
	}
	return k, nil
}

// connect reads the connection of the table n, which may be nil.
func (c *Case) connect(n *node) (err error) {
	p := parameters{c, n}
	if n == nil {
		c.Connection, err = smoothconn.Trivial(p.FormRank())
		return err
	}
	kind, err := kindOf(n)
	if err != nil {
		return err
	}
	parsed, err := kind.Parse(p)
	if err != nil {
		return err
	}
	c.Kind, c.Parsed, c.Connection = kind.Name, parsed, parsed.Smooth
	c.Complex = c.Complex || parsed.Complex
	if c.Connection == nil {
		return nil
	}
	c.Complex = c.Complex || c.Connection.IsComplex()
	for _, f := range c.Forms {
		if f.Kind() != smoothconn.Scalar && f.Size() != c.Connection.Size() {
			return fmt.Errorf("%s: the form has %d components, but this %s connection needs %d",
				f.Where, f.Size(), c.Kind, c.Connection.Size())
		}
	}
	return nil
}

// Extras lists the real cochains that the case's connection brings.
func (c *Case) Extras() []connections.Extra {
	kind, _ := connections.Find(c.Kind)
	return kind.Extras(c.Parsed)
}

// parameters are the [connections.Parameters] in a table of a case.
type parameters struct {
	c     *Case
	table *node
}

func (p parameters) Has(key string) bool { return p.table.child(key) != nil }

func (p parameters) Errorf(key, format string, args ...any) error {
	return cmp.Or(p.table.child(key), p.table).errorf(format, args...)
}

func (p parameters) Bool(key string) (bool, error) {
	value := fmt.Sprint(p.table.child(key).value)
	if value != "true" && value != "false" {
		return false, p.Errorf(key, "expected true or false")
	}
	return value == "true", nil
}

func (p parameters) Text(key string) string { return fmt.Sprint(p.table.child(key).value) }

func (p parameters) Number(key string) (float64, error) { return p.c.number(p.table.child(key)) }

func (p parameters) Integer(key string) (int, error) {
	x, err := p.Number(key)
	if err == nil && (x != math.Trunc(x) || math.Abs(x) > 1e9) {
		err = p.Errorf(key, "%g is not a whole number of up to nine digits", x)
	}
	return int(x), err
}

func (p parameters) Array(key string) (smoothconn.Kind, []formula.Expr, error) {
	return p.c.array(p.table.child(key))
}

func (p parameters) Potential() (*smoothconn.Form, error) {
	terms, _ := p.table.entries(nil)
	terms = slices.DeleteFunc(terms, func(e entry) bool { return e.key == "kind" })
	return p.c.terms("the connection", terms, true)
}

func (p parameters) FormRank() int {
	for _, f := range p.c.Forms {
		if f.Kind() != smoothconn.Scalar {
			return f.Size()
		}
	}
	return 1
}
