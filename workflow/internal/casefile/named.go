package casefile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/smoothconn/formula"
	"github.com/dvb/dvb/workflow/internal/results"
)

// A Table is one of a case's tables of named expressions. Its value is the option that adds to it.
type Table string

// The tables [results], [fields], [exact], [quantities] and [groups].
const (
	Results    Table = "Options.Results"
	Fields     Table = "Options.Fields"
	Exact      Table = "Options.Exact"
	Quantities Table = "Options.Quantities"
	Groups     Table = "Options.Select"
)

func (f *File) table(t Table) *[]entry {
	return map[Table]*[]entry{
		Results: &f.results, Fields: &f.fields, Exact: &f.exact, Quantities: &f.quantities, Groups: &f.groups,
	}[t]
}

// Has reports whether a table has entries. f may be nil.
func (f *File) Has(t Table) bool { return f != nil && len(*f.table(t)) > 0 }

// Set adds or replaces an entry of a table, given as NAME=EXPR.
func (f *File) Set(t Table, setting string) error {
	name, text, ok := strings.Cut(setting, "=")
	name = strings.TrimSpace(name)
	if !ok || name == "" {
		return fmt.Errorf("%s %q is not of the form NAME=EXPR", t, setting)
	}
	entries := f.table(t)
	*entries = slices.DeleteFunc(slices.Clone(*entries), func(e entry) bool { return e.key == name })
	*entries = append(*entries, entry{name, &node{value: text, where: fmt.Sprint(t, " ", name)}})
	return nil
}

func definitions(entries []entry) (list []results.Definition, err error) {
	for _, e := range entries {
		text, err := e.arrayText()
		if err != nil {
			return nil, err
		}
		list = append(list, results.Definition{Name: e.key, Text: text, Where: e.place()})
	}
	return list, nil
}

// A Formula is a named formula of any shape.
type Formula struct {
	results.Definition
	measure.Formula
}

// Parse reads a formula of any shape.
func (c *Case) Parse(d results.Definition) (Formula, error) {
	shape, entries, err := c.Scope.ParseArray(d.Text)
	if err != nil {
		return Formula{}, fmt.Errorf("%s: %w", d.Where, err)
	}
	f := Formula{Definition: d}
	f.Shape, f.Complex = shape, slices.ContainsFunc(entries, formula.Expr.IsComplex)
	for _, e := range entries {
		f.Entries = append(f.Entries, symbolic.Formula(e).Value())
	}
	return f, nil
}

func (c *Case) formulas(entries []entry) ([]Formula, error) {
	list, err := definitions(entries)
	parsed := make([]Formula, len(list))
	for i := 0; i < len(list) && err == nil; i++ {
		parsed[i], err = c.Parse(list[i])
	}
	return parsed, err
}
