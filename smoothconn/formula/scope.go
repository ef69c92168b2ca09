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
	// reads one as T, u, u[0], S[0][1] or field("von Mises").
	Fields map[string]int
	// Tensors gives, for each field that is a 3×3 matrix but does not list it by rows, the
	// component that holds each entry, or −1 where the entry is 0.
	Tensors map[string][3][3]int
	// Lists marks the fields that are read as a vector although their components are a square number.
	Lists map[string]bool
	// Labels gives the names of a field's components, by which a formula reads one as CONTACT["CPRESS"].
	Labels map[string][]string
	// Reads, if not nil, is told of each field that a formula names: whether as a whole or as a matrix,
	// and not by one component, and whether within cell or point, which say where it is to be read.
	Reads func(field string, whole, placed bool)
	// Time returns the value of the name time. If it is nil, there is no such name.
	Time func() float64
	// Mesh gives inside, cell and point. If it is nil, there are no such functions.
	Mesh MeshFunctions
	// Axis, if it is "x" or "y", makes the plane z = 0 the section of a body of revolution about that axis.
	// The third component of a vector is then the one around the axis, and derivatives have their hoop terms.
	Axis string

	defined map[string]parsed
	open    []string // the definitions being parsed
	placing int      // how many calls of cell and point are open
}

// parsed is a formula with the depth of its tree, definitions included.
type parsed struct {
	value     array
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

// Parse reads a formula whose value is a number.
func (s *Scope) Parse(text string) (Expr, error) {
	shape, entries, err := s.ParseArray(text)
	if err != nil {
		return Expr{}, err
	}
	if len(shape) > 0 {
		return Expr{}, fmt.Errorf("in %s: the value is %v, where a number is needed; choose a component, as with [0]",
			syntax.Quote(text), array{shape: shape})
	}
	return entries[0], nil
}

// ParseArray reads a formula of any shape: none for a number, one extent for a
// vector, two for a matrix. The last index of the entries varies fastest.
func (s *Scope) ParseArray(text string) (shape []int, entries []Expr, err error) {
	p, err := s.parse(text, 0)
	if err != nil {
		return nil, nil, err
	}
	for _, z := range p.value.entries {
		entries = append(entries, Expr(symbolic.NewFormula(z, text, p.imaginary)))
	}
	return slices.Clone(p.value.shape), entries, nil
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
	var value array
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
	at := slices.Index(s.open, name)
	if at >= 0 {
		cycle := strings.Join(s.open[at:], " → ")
		return parsed{}, &DefinitionError{name, fmt.Errorf("it depends on itself: %s → %s", cycle, name)}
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

// lastResort gives the names that rank below definitions and fields.
func (s *Scope) lastResort(name string) (array, error) {
	switch {
	case name == "normal":
		return build([]int{3}, func(i []int) value { return component(symbolic.Normal, i[0]) }), nil
	case name == "I":
		return identity(), nil
	case name == "time" && s.Time != nil:
		return number(s.Time()), nil
	case name == "time":
		return array{}, errors.New(`unknown name "time": the input has no time steps, so it needs a definition`)
	case name == "e" || name == "E":
		return array{}, fmt.Errorf("unknown name %q; a power of Euler's number is written exp(x)", name)
	}
	names := slices.AppendSeq([]string{"normal", "time"}, maps.Keys(builtIn))
	names = slices.AppendSeq(slices.AppendSeq(names, maps.Keys(s.Define)), maps.Keys(s.Fields))
	return array{}, spell.Unknown("name", name, names)
}
