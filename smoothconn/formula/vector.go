package formula

import (
	"errors"
	"fmt"
	"slices"
)

// An arrayFunction takes whole vectors and matrices.
type arrayFunction struct {
	arity int
	apply func(a []array) (array, error)
}

var arrayFunctions = map[string]arrayFunction{
	"dot":            {2, dot},
	"inner":          {2, inner},
	"cross":          {2, cross},
	"norm":           {1, norm},
	"transpose":      {1, transpose},
	"trace":          {1, trace},
	"det":            {1, det},
	"inverse":        {1, inverse},
	"sym":            {1, sym},
	"dev":            ofTensor("dev", false, dev),
	"mises":          ofTensor("mises", true, mises),
	"principal":      ofTensor("principal", true, principal),
	"principal_axes": ofTensor("principal_axes", true, principalAxes),
}

// apply applies an operator or a function to arrays.
func apply(name string, args ...array) (result array, err error) {
	f, isArrayFunction := arrayFunctions[name]
	switch {
	case isArrayFunction && len(args) != f.arity:
		err = wrongCount(name, f.arity, len(args))
	case isArrayFunction:
		result, err = f.apply(args)
	case len(args) == 2 && len(args[0].shape)+len(args[1].shape) > 0:
		result, err = arithmetic(name, args[0], args[1])
	case name == "?:" && (!args[0].isScalar() || args[1].isScalar() != args[2].isScalar() && !isZero(args[1:]...)):
		err = fmt.Errorf("a choice needs a number and two values of one shape, not %v, %v and %v",
			args[0], args[1], args[2])
	default:
		result, err = entrywise(name, args...)
	}
	for _, a := range args {
		result.derivatives = max(result.derivatives, a.derivatives)
	}
	return result, err
}

// isZero reports whether one of the arrays is the number 0, which may stand for zero of any shape.
func isZero(arrays ...array) bool {
	return slices.ContainsFunc(arrays, func(a array) bool { return a.isScalar() && a.entries[0] == value{} })
}

// arithmetic applies an operator to two operands, of which one at least is no number.
func arithmetic(name string, a, b array) (array, error) {
	both := !a.isScalar() && !b.isScalar()
	switch {
	case (name == "+" || name == "-") && (both || isZero(a, b)), name == "*" && !both, name == "/" && b.isScalar():
		return entrywise(name, a, b)
	case name == "*" && len(a.shape) == 2:
		return dot([]array{a, b})
	case name == "*" || name == "^" || name == "**":
		return array{}, fmt.Errorf("%s cannot combine %v with %v; use dot, cross or norm", name, a, b)
	}
	if _, err := call(name, value{}, value{}); err != nil {
		return array{}, err
	}
	return array{}, fmt.Errorf("%s cannot combine %v with %v", name, a, b)
}

func isSpatial(a array) bool { return len(a.shape) == 1 && agree(a.shape[0], 3) }

// crossed returns the vector with component i equal to term(j, k) − term(k, j), for i, j, k in cyclic order.
func crossed(term func(j, k int) value) array {
	return build([]int{3}, func(index []int) value {
		j, k := (index[0]+1)%3, (index[0]+2)%3
		return term(j, k).Sub(term(k, j))
	})
}

func cross(args []array) (array, error) {
	a, b := args[0], args[1]
	if !isSpatial(a) || !isSpatial(b) {
		return a, fmt.Errorf("cross takes vectors of 2 or 3 components, not %v and %v", a, b)
	}
	return crossed(func(j, k int) value { return a.at(j).Mul(b.at(k)) }), nil
}

// dot contracts the last index of a with the leading one of b.
func dot(args []array) (array, error) {
	a, b := args[0], args[1]
	last := len(a.shape) - 1
	if last < 0 || b.isScalar() || !agree(a.shape[last], b.shape[0]) || last+len(b.shape) > 3 {
		return a, fmt.Errorf("there is no product of %v with %v", a, b)
	}
	return build(slices.Concat(a.shape[:last], b.shape[1:]), func(index []int) (sum value) {
		for j := range a.shape[last] {
			left := a.at(slices.Concat(index[:last], []int{j})...)
			right := b.at(slices.Concat([]int{j}, index[last:])...)
			sum = sum.Add(left.Mul(right))
		}
		return sum
	}), nil
}

// inner is the sum over all entries of a times the conjugate of b.
func inner(args []array) (array, error) {
	a, b := args[0], args[1]
	shape, ok := commonShape(a, b)
	if !ok {
		return a, fmt.Errorf("inner takes two values of one shape, not %v and %v", a, b)
	}
	return scalar(build(shape, func(i []int) value { return a.at(i...) }).contracted(b)), nil
}

func norm(args []array) (array, error) {
	if args[0].isScalar() {
		modulus, _ := args[0].entries[0].Call("abs")
		return scalar(modulus), nil
	}
	return scalar(args[0].length()), nil
}

func transpose(args []array) (array, error) {
	a := args[0]
	if len(a.shape) != 2 {
		return a, fmt.Errorf("transpose takes a matrix, not %v", a)
	}
	return build([]int{a.shape[1], a.shape[0]}, func(index []int) value { return a.at(index[1], index[0]) }), nil
}

func trace(args []array) (array, error) {
	a := args[0]
	if len(a.shape) != 2 || !agree(a.shape[0], a.shape[1]) {
		return a, fmt.Errorf("trace takes a square matrix, not %v", a)
	}
	var sum value
	for i := range a.shape[0] {
		sum = sum.Add(a.at(i, i))
	}
	return scalar(sum), nil
}

func det(args []array) (array, error) {
	a := args[0]
	normal := func() array { return crossed(func(j, k int) value { return a.at(0, j).Mul(a.at(1, k)) }) }
	switch {
	case slices.Equal(a.shape, []int{2, 2}):
		return normal().row(2)
	case slices.Equal(a.shape, []int{3, 3}):
		last, _ := a.row(2)
		return dot([]array{normal(), last})
	}
	return a, errors.New("det takes a 2×2 or a 3×3 matrix")
}
