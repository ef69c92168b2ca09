package formula

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/internal/expr/symbolic"
)

// maxDerivatives bounds the nesting of grad, div and curl, each of which multiplies the size of a formula.
const maxDerivatives = 4

// derivatives has the functions that are made of an array's derivatives along x, y and z.
var derivatives = map[string]func(a array, along [3]array) (array, error){"grad": grad, "div": div, "curl": curl}

// differentiate applies one of the derivatives.
func (s *Scope) differentiate(name string, args []array) (result array, err error) {
	switch {
	case len(args) != 1:
		return result, wrongCount(name, 1, len(args))
	case args[0].derivatives >= maxDerivatives:
		return result, fmt.Errorf("derivatives nest deeper than the limit of %d", maxDerivatives)
	}
	a := args[0]
	var along [3]array
	for axis := range along {
		along[axis] = a.inSpace().mapped(symbolic.Along(axis))
	}
	if s.Axis != "" {
		if along[2], err = s.alongHoop(a.inSpace(), along); err != nil {
			return result, err
		}
	}
	result, err = derivatives[name](a, along)
	result.derivatives = a.derivatives + 1
	return result, err
}

// alongHoop returns the derivative along z of an array that turns with a body of revolution. That is Ωa/r, where
// Ω takes e_r to e_z and e_z to −e_r in each index. On the axis it is the limit, Ω ∂a/∂r.
func (s *Scope) alongHoop(a array, along [3]array) (array, error) {
	const hoop = 2
	radial := slices.Index([]string{"y", "x"}, s.Axis)
	if radial < 0 {
		return a, fmt.Errorf("the axis of revolution is x or y, not %q", s.Axis)
	}
	if slices.ContainsFunc(a.shape, func(n int) bool { return n != 3 }) {
		return along[hoop], nil // A list that is no vector of space does not turn.
	}
	turned := func(b array, index []int) (sum value) {
		for k, i := range index {
			other := slices.Clone(index)
			other[k] = radial + hoop - i
			switch i {
			case hoop:
				sum = sum.Add(b.at(other...))
			case radial:
				sum = sum.Sub(b.at(other...))
			}
		}
		return sum
	}
	r := value{Re: symbolic.Input(radial)}
	return build(a.shape, func(index []int) value {
		return choose(r, turned(a, index).Div(r), turned(along[radial], index))
	}), nil
}

// grad adds a last index: grad(u)[i][j] = ∂u_i/∂x_j.
func grad(a array, along [3]array) (array, error) {
	if len(a.shape) > 2 {
		return a, fmt.Errorf("grad takes a number, a vector or a matrix, not %v", a)
	}
	last := len(a.shape)
	return build(slices.Concat(along[0].shape, []int{3}), func(index []int) value {
		return along[index[last]].at(index[:last]...)
	}), nil
}

// div contracts the last index: div(S)[i] = Σ_j ∂S_ij/∂x_j.
func div(a array, along [3]array) (array, error) {
	last := len(a.shape) - 1
	if last < 0 || a.shape[last] > 3 {
		return a, fmt.Errorf("div takes a vector or a matrix of space, not %v", a)
	}
	return build(a.shape[:last], func(index []int) (sum value) {
		for j := range 3 {
			sum = sum.Add(along[j].at(slices.Concat(index, []int{j})...))
		}
		return sum
	}), nil
}

// curl acts on the last index, so on each row of a matrix: curl(S)[i][j] = Σ ε_jkl ∂S_il/∂x_k.
func curl(a array, along [3]array) (array, error) {
	last := len(a.shape) - 1
	if last < 0 || last > 1 || !agree(a.shape[last], 3) {
		return a, fmt.Errorf("curl takes a vector of 2 or 3 components, or a matrix of such rows, not %v", a)
	}
	return build(slices.Concat(along[0].shape[:last], []int{3}), func(index []int) value {
		term := func(k, l int) value { return along[k].at(slices.Concat(index[:last], []int{l})...) }
		return crossed(term).at(index[last])
	}), nil
}
