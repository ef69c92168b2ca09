// Package casefile reads case files: a connection, forms and results, independent of any mesh.
package casefile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
	"github.com/dvb/dvb/workflow/internal/connections"
	"github.com/dvb/dvb/workflow/internal/results"
)

// maxBytes bounds a case file.
const maxBytes = 16 << 20

// A File is a case whose formulas are not parsed yet, since they may name the fields of a mesh.
type File struct {
	bend, connection, spectrum *node
	define, forms, results     []entry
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
	if _, err := root.entries([]string{"map", "define", "connection", "forms", "results", "spectrum"}); err != nil {
		return nil, err
	}
	if stray := strayMap(root); stray != nil {
		return nil, stray.errorf("in TOML a key belongs to the table above it, so map must come before any [table]")
	}
	f := &File{bend: root.child("map"), connection: root.child("connection"), spectrum: root.child("spectrum")}
	var errs [4]error
	f.define, errs[0] = root.child("define").entries(nil)
	f.forms, errs[1] = root.child("forms").entries(nil)
	f.results, errs[2] = root.child("results").entries(nil)
	if f.connection != nil {
		_, errs[3] = kindOf(f.connection)
	}
	return f, errors.Join(errs[:]...)
}

// strayMap returns a list named map in the table n or in one within it, other than the file's own.
func strayMap(n *node) *node {
	children, _ := n.entries(nil)
	for _, e := range children {
		if _, isList := e.value.([]*node); isList && e.key == "map" && n.path != "" {
			return e.node
		}
		if stray := strayMap(e.node); stray != nil {
			return stray
		}
	}
	return nil
}

// Computes reports whether the case has a connection, a form or a result.
func (f *File) Computes() bool { return f.connection != nil || len(f.forms)+len(f.results) > 0 }

// SetResult adds or replaces a result, given as NAME=EXPR.
func (f *File) SetResult(flag string) error {
	name, expr, ok := strings.Cut(flag, "=")
	if name = strings.TrimSpace(name); !ok || name == "" {
		return fmt.Errorf("--result %q is not of the form NAME=EXPR", flag)
	}
	f.results = slices.DeleteFunc(f.results, func(e entry) bool { return e.key == name })
	f.results = append(f.results, entry{name, &node{value: expr, where: "--result " + name}})
	return nil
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
	Results []results.Definition
	// Scope holds the definitions, for the multiples in results.
	Scope *formula.Scope

	spectrum *node
}

// A Form is a form with its name and its place in the file.
type Form struct {
	Name, Where string
	*smoothconn.Form
}

// Bind parses the formulas, which may read the fields of m. m may be nil.
func (f *File) Bind(m *mesh.Mesh) (*Case, error) {
	scope, err := f.scope(m)
	if err != nil {
		return nil, err
	}
	c := &Case{Scope: scope, spectrum: f.spectrum}
	if f.bend != nil {
		var kind smoothconn.Kind
		if kind, c.Map, err = c.array(f.bend); err != nil {
			return nil, err
		}
		if kind != smoothconn.Vector || len(c.Map) != 3 || slices.ContainsFunc(c.Map, formula.Expr.IsComplex) {
			return nil, f.bend.errorf("expected a list of three real formulas")
		}
	}
	for _, e := range f.forms {
		form, err := c.form(e)
		if err != nil {
			return nil, err
		}
		c.Forms, c.Complex = append(c.Forms, Form{e.key, e.place(), form}), c.Complex || form.IsComplex()
	}
	for _, e := range f.results {
		text, err := e.text()
		if err != nil {
			return nil, err
		}
		c.Results = append(c.Results, results.Definition{Name: e.key, Text: text, Where: e.place()})
	}
	return c, c.connect(f.connection)
}

func (f *File) scope(m *mesh.Mesh) (*formula.Scope, error) {
	scope := &formula.Scope{Define: map[string]string{}, Fields: map[string]int{}}
	if m != nil {
		for _, field := range slices.Concat(m.CornerFields, m.CellFields, m.PointFields) {
			scope.Fields[field.Name] = field.Components
		}
	}
	for _, e := range f.define {
		var err error
		if scope.Define[e.key], err = e.text(); err != nil {
			return nil, err
		}
	}
	if bad, ok := errors.AsType[*formula.DefinitionError](scope.Check()); ok {
		return nil, f.define[slices.IndexFunc(f.define, func(e entry) bool { return e.key == bad.Name })].errorf("%w", bad.Err)
	}
	return scope, nil
}
