package formula

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/spell"
)

// component returns the variable for one component of a field. A negative index stands for 0.
func component(name string, index int) value {
	if index < 0 {
		return value{}
	}
	return value{Re: symbolic.Var(symbolic.Variable{Field: name, Index: index})}
}

// field returns a whole field. It is a matrix if it is among the tensors or its components are a square number.
func (s *Scope) field(name string) (array, error) {
	n, ok := s.Fields[name]
	if !ok || n < 1 {
		return array{}, spell.Unknown("mesh field", name, slices.Collect(maps.Keys(s.Fields)))
	}
	s.tell(name, true)
	side := int(math.Sqrt(float64(n)))
	layout, isTensor := s.Tensors[name]
	switch {
	case isTensor:
		return build([]int{3, 3}, func(i []int) value { return component(name, layout[i[0]][i[1]]) }), nil
	case n == 1:
		return scalar(component(name, 0)), nil
	case n > maxComponents:
		return array{}, fmt.Errorf("field %q has %d components; choose one with [0] to [%d]", name, n, n-1)
	case side*side == n && !s.Lists[name]:
		return build([]int{side, side}, func(i []int) value { return component(name, i[0]*side+i[1]) }), nil
	}
	return build([]int{n}, func(i []int) value { return component(name, i[0]) }), nil
}

func (s *Scope) tell(name string, whole bool) {
	if s.Reads != nil {
		s.Reads(name, whole, s.placing > 0)
	}
}

// labeled returns the component of a field that has a label, in whatever case.
func (s *Scope) labeled(name, label string) (int, error) {
	labels := s.Labels[name]
	if _, ok := s.Fields[name]; !ok {
		return 0, spell.Unknown("mesh field", name, slices.Collect(maps.Keys(s.Fields)))
	} else if labels == nil {
		return 0, fmt.Errorf("the components of %q have no names; an index is a whole number from 0", name)
	}
	index := slices.Index(labels, label)
	if index < 0 {
		index = slices.IndexFunc(labels, func(l string) bool { return strings.EqualFold(l, label) })
	}
	if index < 0 {
		return 0, fmt.Errorf("field %q: %w", name, spell.Unknown("component", label, labels))
	}
	return index, nil
}

// orLabel ends the advice on choosing a component.
func (s *Scope) orLabel(name string) string {
	if s.Labels[name] == nil {
		return ""
	}
	return fmt.Sprintf(", or by its name, as [%q]", s.Labels[name][0])
}

// maxComponents bounds a field that is read as one value.
const maxComponents = 64 * 64

// indexedField returns name[indices…]. One index counts the components as the file lists them, even of a matrix.
func (s *Scope) indexedField(name string, indices []int) (array, error) {
	n, ok := s.Fields[name]
	if ok && len(indices) == 1 {
		if i := indices[0]; i < 0 || i >= n {
			return array{}, fmt.Errorf("index %d of field %q is outside 0 to %d", i, name, n-1)
		}
		s.tell(name, false)
		return scalar(component(name, indices[0])), nil
	}
	a, err := s.field(name)
	if err != nil {
		return a, err
	}
	if n == 1 && len(indices) == 2 {
		a.shape = []int{1, 1}
	}
	if len(indices) > len(a.shape) {
		return a, fmt.Errorf("field %q has %d components; choose one with [0] to [%d]%s", name, n, n-1, s.orLabel(name))
	}
	a, err = indexed(a, indices)
	if err != nil {
		return a, fmt.Errorf("field %q: %w", name, err)
	}
	return a, nil
}

func indexed(a array, indices []int) (_ array, err error) {
	for i := 0; i < len(indices) && err == nil; i++ {
		a, err = a.row(indices[i])
	}
	return a, err
}
