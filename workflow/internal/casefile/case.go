// Package casefile reads case files: a connection, forms and results, independent of any mesh.
package casefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
	"github.com/dvb/dvb/workflow/internal/connections"
	"github.com/dvb/dvb/workflow/internal/results"
)

// maxBytes bounds a case file.
const maxBytes = 16 << 20

// A File is a case whose formulas are not parsed yet, since they may name the fields of a mesh.
type File struct {
	// Note, if not nil, is told where a guess or a default decides what a formula reads.
	Note func(string)

	bend, connection, spectrum *node
	// wider is that of [File.OnPart], or nil.
	wider func() *mesh.Mesh
	// axis is that of a body of revolution, or empty.
	axis          string
	define, forms []entry
	// solve is the table [solve].
	solve *node
	steps Steps
	// These are the tables of named expressions.
	results, fields, exact, quantities, groups []entry
	// failed names the derived fields that a time step cannot give.
	failed []string
}

// Read reads the case file at path.
func Read(path string) (*File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	data, err := io.ReadAll(io.LimitReader(f, maxBytes+1))
	if err = errors.Join(err, f.Close()); err != nil {
		return nil, err
	}
	if len(data) > maxBytes {
		return nil, fmt.Errorf("%s: a case file is limited to %d MiB", path, maxBytes>>20)
	}
	return Parse(path, data)
}

// Parse reads a case file's content. name stands for it in messages.
func Parse(name string, data []byte) (*File, error) {
	root, err := parseDocument(name, data)
	if err != nil {
		return nil, err
	}
	keys := []string{
		"map", "axisymmetric", "define", "connection", "forms", "results",
		"fields", "exact", "quantities", "groups", "spectrum", "solve",
	}
	if _, err := root.entries(append(keys, stepKeys...)); err != nil {
		return nil, err
	}
	stray := strayMap(root)
	if stray != nil {
		return nil, stray.errorf("in TOML a key belongs to the table above it, so map must come before any [table]")
	}
	f := &File{bend: root.child("map"), connection: root.child("connection"), spectrum: root.child("spectrum")}
	f.solve = root.child("solve")
	var errs [7]error
	f.define, errs[0] = root.child("define").entries(nil)
	f.forms, errs[1] = root.child("forms").entries(nil)
	f.results, errs[2] = root.child("results").entries(nil)
	f.fields, errs[3] = root.child("fields").entries(nil)
	f.exact, errs[4] = root.child("exact").entries(nil)
	f.quantities, errs[5] = root.child("quantities").entries(nil)
	if n := root.child("axisymmetric"); n != nil {
		axis, _ := n.value.(string)
		if err := f.SetAxis(axis); err != nil {
			return nil, n.errorf("%w", err)
		}
	}
	if err := f.steps.read(root, filepath.Dir(name)); err != nil {
		return nil, err
	}
	if f.connection != nil {
		_, errs[6] = kindOf(f.connection)
	}
	f.groups, err = root.child("groups").entries(nil)
	return f, errors.Join(append(errs[:], err)...)
}

// strayMap returns a list named map in the table n or in one within it, other than the file's own.
func strayMap(n *node) *node {
	children, _ := n.entries(nil)
	for _, e := range children {
		if _, isList := e.value.([]*node); isList && e.key == "map" && n.path != "" {
			return e.node
		}
		stray := strayMap(e.node)
		if stray != nil {
			return stray
		}
	}
	return nil
}

// Computes reports whether the case has a connection, a form or a result.
func (f *File) Computes() bool { return f.connection != nil || len(f.forms)+len(f.results) > 0 }

// Edits reports whether the case changes the mesh that a conversion writes. f may be nil.
func (f *File) Edits() bool {
	return f != nil && (f.bend != nil || f.steps.Any() || len(f.fields)+len(f.groups) > 0)
}

// SetAxis makes the mesh the section of a body of revolution.
func (f *File) SetAxis(axis string) error {
	f.axis = strings.ToLower(strings.TrimSpace(axis))
	if f.axis != "x" && f.axis != "y" {
		return fmt.Errorf("the axis of revolution is x or y, not %q", axis)
	}
	return nil
}

// Axis returns the axis of revolution, or "". f may be nil.
func (f *File) Axis() string { return cmp.Or(f, new(File)).axis }

// OnPart returns the case for one part of a mesh. wider gives that part with the cells near it. f may be nil.
func (f *File) OnPart(wider func() *mesh.Mesh) *File {
	own := *cmp.Or(f, new(File))
	own.wider = wider
	return &own
}

// WithoutFields returns the case for a mesh that has its derived fields already. f may be nil.
func (f *File) WithoutFields() *File {
	rest := *cmp.Or(f, new(File))
	rest.fields = nil
	return &rest
}

// A Case is a file with its formulas parsed.
type Case struct {
	Map []formula.Expr
	// Kind is the kind of connection, or "" if the case has none.
	Kind string
	// Connection is nil for the kinds that come from the mesh. With no Kind it is trivial, of the forms' rank.
	Connection *smoothconn.Connection
	// Parsed is the connection as its kind read it, or nil if there is no Kind.
	Parsed *connections.Connection
	// Complex tells that the connection or a form is complex.
	Complex bool
	Forms   []Form
	// Results and Quantities are parsed by the plan, which knows its cochains.
	Results, Quantities []results.Definition
	// Fields are the derived fields, and Exact has the smooth meanings of fields of the mesh.
	Fields, Exact []Formula
	// UsesTime tells that a formula has read the time.
	UsesTime bool
	// Scope holds the definitions, for the multiples in results.
	Scope *formula.Scope

	connection, spectrum, solve *node
}

// A Form is a form with its name and its place in the file.
type Form struct {
	Name, Where string
	*smoothconn.Form
	// Implicit tells that a result made it of a formula, so that it is not written by itself.
	Implicit bool
}

// Bind parses the formulas, which may read the fields of m. m may be nil.
func (f *File) Bind(m *mesh.Mesh) (*Case, error) { return f.BindAt(m, nil) }

// BindAt is Bind for a mesh that has a time, unless that is nil.
func (f *File) BindAt(m *mesh.Mesh, time *float64) (c *Case, err error) {
	if c, err = f.Names(m, time); err != nil {
		return nil, err
	}
	if err := f.checkDefinitions(c.Scope); err != nil {
		return nil, err
	}
	if err := c.bindMap(f.bend); err != nil {
		return nil, err
	}
	for _, e := range f.forms {
		form, err := c.form(e)
		if err != nil {
			return nil, err
		}
		c.Forms = append(c.Forms, Form{Name: e.key, Where: e.place(), Form: form})
		c.Complex = c.Complex || form.IsComplex()
	}
	var errs [4]error
	c.Results, errs[0] = definitions(f.results)
	c.Quantities, errs[1] = definitions(f.quantities)
	c.Fields, errs[2] = c.formulas(f.fields)
	c.Exact, errs[3] = c.formulas(f.exact)
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	return c, c.connect(f.connection)
}

// Names returns a case that has only its scope, for the formulas of a step. A definition is not parsed before
// it is used, since it may read what a later step brings. f and m may be nil.
func (f *File) Names(m *mesh.Mesh, time *float64) (*Case, error) {
	f = cmp.Or(f, new(File))
	c := &Case{Scope: field.Scope(m), connection: f.connection, spectrum: f.spectrum, solve: f.solve}
	if time != nil {
		c.Scope.Time = func() float64 {
			c.UsesTime = true
			return *time
		}
	}
	if f.Note != nil && m != nil {
		c.Scope.Reads = noting(m, f.Note)
	}
	c.Scope.Axis = f.axis
	if functions, ok := c.Scope.Mesh.(interface{ Widen(func() *mesh.Mesh) }); ok && f.wider != nil {
		functions.Widen(f.wider)
	}
	return c, f.fillScope(c.Scope)
}

// Map returns the three coordinates of the map, which may read the fields of m, or nil. f may be nil.
func (f *File) Map(m *mesh.Mesh, time *float64) (position []*symbolic.Node, err error) {
	if f == nil || f.bend == nil {
		return nil, nil
	}
	c, err := f.Names(m, time)
	if err != nil {
		return nil, err
	}
	if err := c.bindMap(f.bend); err != nil {
		return nil, err
	}
	for _, coordinate := range c.Map {
		position = append(position, symbolic.Formula(coordinate).Value().Re)
	}
	return position, nil
}

func (c *Case) bindMap(n *node) error {
	if n == nil {
		return nil
	}
	kind, entries, err := c.array(n)
	if err != nil {
		return err
	}
	if kind != smoothconn.Vector || len(entries) != 3 || slices.ContainsFunc(entries, formula.Expr.IsComplex) {
		return n.errorf("expected a list of three real formulas")
	}
	c.Map = entries
	return nil
}

// AddImplicit adds the forms that results have made of formulas. They count toward the rank of a trivial bundle.
func (c *Case) AddImplicit(where string, forms []results.Form) error {
	if len(forms) == 0 {
		return nil
	}
	for _, f := range forms {
		c.Forms = append(c.Forms, Form{f.Name, where, f.Form, true})
		c.Complex = c.Complex || f.IsComplex()
	}
	return c.connect(c.connection)
}
