package formula

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/internal/spell"
)

// A Scope gives formulas further names. It must not change after its first
// use, and is not safe for concurrent use.
type Scope struct {
	// Define maps names to formulas, which may use each other in any order.
	Define map[string]string
	// Fields gives the number of components of each field of the mesh. A formula
	// reads one as T, u[0], S[0][1] or field("von Mises").
	Fields map[string]int

	defined map[string]parsed
	open    []string // the definitions being parsed
}

// parsed is a formula with the depth of its tree, definitions included.
type parsed struct {
	value     symbolic.Complex
	imaginary bool
	depth     int
}

// A DefinitionError is an error in the definition of Name.
type DefinitionError struct {
	Name string
	Err  error
}

func (e *DefinitionError) Error() string { return fmt.Sprintf("definition of %s: %v", e.Name, e.Err) }
func (e *DefinitionError) Unwrap() error { return e.Err }

var builtIn = map[string]symbolic.Complex{
	"x": {Re: symbolic.Input(0)}, "y": {Re: symbolic.Input(1)}, "z": {Re: symbolic.Input(2)},
	"pi": {Re: symbolic.Const(math.Pi)}, "i": {Im: symbolic.Const(1)},
}

// Parse reads a formula.
func (s *Scope) Parse(text string) (Expr, error) {
	p, err := s.parse(text, 0)
	if err != nil {
		return Expr{}, err
	}
	return Expr(symbolic.NewFormula(p.value, text, p.imaginary)), nil
}

// Check parses every definition, used or not. Its error is a *[DefinitionError].
func (s *Scope) Check() error {
	for _, name := range slices.Sorted(maps.Keys(s.Define)) {
		if _, ok := builtIn[name]; ok {
			return &DefinitionError{name, errors.New("that name is built in")}
		}
		if !syntax.IsName(name) {
			return &DefinitionError{name, errors.New("a formula cannot use that name")}
		}
		if _, err := s.definition(name, 0); err != nil {
			return err
		}
	}
	return nil
}

func (s *Scope) parse(text string, depth int) (parsed, error) {
	w := walker{scope: s, depth: depth, deepest: depth}
	tree, err := syntax.Parse(text)
	var value symbolic.Complex
	if err == nil {
		value, err = w.walk(tree)
	}
	if inner, ok := errors.AsType[*DefinitionError](err); ok {
		return parsed{}, inner
	} else if err != nil {
		return parsed{}, fmt.Errorf("in %s: %w", syntax.Quote(text), err)
	}
	return parsed{value, w.imaginary, w.deepest - depth}, nil
}

func (s *Scope) definition(name string, depth int) (parsed, error) {
	if p, ok := s.defined[name]; ok {
		return p, nil
	}
	if at := slices.Index(s.open, name); at >= 0 {
		return parsed{}, &DefinitionError{name, fmt.Errorf("it depends on itself: %s → %s", strings.Join(s.open[at:], " → "), name)}
	}
	s.open = append(s.open, name)
	p, err := s.parse(s.Define[name], depth)
	s.open = s.open[:len(s.open)-1]
	if _, ok := errors.AsType[*DefinitionError](err); ok {
		return p, err
	} else if err != nil {
		return p, &DefinitionError{name, err}
	}
	if s.defined == nil {
		s.defined = map[string]parsed{}
	}
	s.defined[name] = p
	return p, nil
}

func (s *Scope) unknown(name string) error {
	if name == "e" || name == "E" {
		return fmt.Errorf("unknown name %q; a power of Euler's number is written exp(x)", name)
	}
	return spell.Unknown("name", name, slices.Concat(
		slices.Collect(maps.Keys(builtIn)), slices.Collect(maps.Keys(s.Define)), slices.Collect(maps.Keys(s.Fields))))
}

// field returns the component of a field that the indices select: none for a
// scalar, one for any field, or row and column for a square matrix.
func (s *Scope) field(name string, indices []int) (symbolic.Complex, error) {
	n, ok := s.Fields[name]
	if !ok {
		return symbolic.Complex{}, spell.Unknown("mesh field", name, slices.Collect(maps.Keys(s.Fields)))
	}
	extent := n
	if len(indices) == 2 {
		extent = int(math.Sqrt(float64(n)))
	}
	if len(indices) > 2 || len(indices) == 2 && extent*extent != n || len(indices) == 0 && n != 1 {
		return symbolic.Complex{}, fmt.Errorf("field %q has %d components; choose one with [0] to [%d]", name, n, n-1)
	}
	component := 0
	for _, i := range indices {
		if i < 0 || i >= extent {
			return symbolic.Complex{}, fmt.Errorf("index %d of field %q is outside 0 to %d", i, name, extent-1)
		}
		component = component*extent + i
	}
	return symbolic.Complex{Re: symbolic.Var(symbolic.Variable{Field: name, Index: component})}, nil
}
