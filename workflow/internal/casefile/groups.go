package casefile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/workflow/internal/results"
)

// The kinds of selection.
const (
	OfCells  = "cells"
	OfFacets = "facets"
	OfPoints = "points"
	OfCut    = "cut"
	OfLine   = "line"
)

// A Selection is an entry of [groups]. Its Text is what follows the kind: a formula, or the ends of a line.
type Selection struct {
	results.Definition
	Kind     string
	From, To [3]float64
}

// IsCut reports whether the group is of new cells that pass through those of the mesh.
func (s Selection) IsCut() bool { return s.Kind == OfCut || s.Kind == OfLine }

// IsComparison reports whether the formula is true or false by its form.
func (s Selection) IsComparison() bool {
	tree, _ := syntax.Parse(s.Text)
	binary, ok := tree.(*ast.BinaryNode)
	return ok && strings.ContainsAny(binary.Operator, "<>=")
}

// Selections returns the entries of [groups], in order. f may be nil.
func (f *File) Selections() (list []Selection, err error) {
	if f == nil {
		return nil, nil
	}
	entries, err := definitions(f.groups)
	for _, d := range entries {
		kind, rest, ok := strings.Cut(d.Text, ":")
		s := Selection{Definition: d, Kind: strings.TrimSpace(kind)}
		s.Text = strings.TrimSpace(rest)
		switch kinds := []string{OfCells, OfFacets, OfPoints, OfCut, OfLine}; {
		case !ok || !syntax.IsName(s.Kind):
			err = fmt.Errorf("expected KIND: FORMULA, where KIND is one of %s", strings.Join(kinds, ", "))
		case !slices.Contains(kinds, s.Kind):
			err = spell.Unknown("kind", s.Kind, kinds)
		case s.Kind == OfLine:
			s.From, s.To, err = ParseSegment(s.Text)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", d.Where, err)
		}
		list = append(list, s)
	}
	return list, err
}

// ParsePoint reads X,Y,Z. A missing Z or Y is 0.
func ParsePoint(spelled string) (x [3]float64, err error) {
	for d, word := range strings.Split(spelled, ",") {
		value, ok := text.ParseFloat([]byte(strings.TrimSpace(word)))
		if !ok || d > 2 || !(math.Abs(value) <= math.MaxFloat64) {
			return x, fmt.Errorf("%q is not a point X,Y,Z", spelled)
		}
		x[d] = value
	}
	return x, nil
}

// ParseSegment reads X,Y,Z:X,Y,Z.
func ParseSegment(spelled string) (from, to [3]float64, err error) {
	ends := strings.Split(spelled, ":")
	if len(ends) != 2 {
		return from, to, fmt.Errorf("%q is not a line X,Y,Z:X,Y,Z", spelled)
	}
	if from, err = ParsePoint(ends[0]); err == nil {
		to, err = ParsePoint(ends[1])
	}
	if err == nil && from == to {
		err = fmt.Errorf("the line %q has no length", spelled)
	}
	return from, to, err
}
