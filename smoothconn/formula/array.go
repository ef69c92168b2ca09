package formula

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/limits"
)

type value = symbolic.Complex

// An array is a number, a vector, a matrix by rows, or the gradient of a matrix.
type array struct {
	shape   []int
	entries []value
	// derivatives counts the most times that a part of it has been differentiated.
	derivatives int
}

func scalar(z value) array { return array{entries: []value{z}} }

func (a array) isScalar() bool { return len(a.shape) == 0 }

// String names the shape for a message.
func (a array) String() string {
	switch len(a.shape) {
	case 0:
		return "a number"
	case 1:
		return fmt.Sprintf("a vector of %d components", a.shape[0])
	case 2:
		return fmt.Sprintf("a %d×%d matrix", a.shape[0], a.shape[1])
	}
	return "the gradient of a matrix"
}

// build returns the array of the given shape with entry(indices) at each place.
func build(shape []int, entry func(index []int) value) array {
	a, index := array{shape: shape}, make([]int, len(shape))
	for {
		a.entries = append(a.entries, entry(index))
		axis := len(shape) - 1
		for ; axis >= 0 && index[axis] == shape[axis]-1; axis-- {
			index[axis] = 0
		}
		if axis < 0 {
			return a
		}
		index[axis]++
	}
}

// at returns an entry, or 0 outside the array.
func (a array) at(index ...int) value {
	place := 0
	for axis, i := range index {
		if i >= a.shape[axis] {
			return value{}
		}
		place = place*a.shape[axis] + i
	}
	return a.entries[place]
}

// mapped applies a real-linear operator to each entry.
func (a array) mapped(f func(*symbolic.Node) *symbolic.Node) array {
	return build(a.shape, func(index []int) value { return a.at(index...).Map(f) })
}

func (a array) scaled(s value) array {
	return build(a.shape, func(index []int) value { return s.Mul(a.at(index...)) })
}

func (a array) minus(b array) array {
	return build(a.shape, func(index []int) value { return a.at(index...).Sub(b.at(index...)) })
}

// contracted returns the sum over all entries of a times the conjugate of b.
func (a array) contracted(b array) (sum value) {
	build(a.shape, func(index []int) value {
		sum = sum.Add(a.at(index...).Mul(b.at(index...).Conj()))
		return sum
	})
	return sum
}

func (a array) length() value { return value{Re: symbolic.Call("sqrt", a.contracted(a).Re)} }

// row returns a[i].
func (a array) row(i int) (array, error) {
	if a.isScalar() {
		return a, fmt.Errorf("a number has no component [%d]", i)
	}
	if i < 0 || i >= a.shape[0] {
		return a, fmt.Errorf("index %d is outside 0 to %d", i, a.shape[0]-1)
	}
	width := len(a.entries) / a.shape[0]
	return array{a.shape[1:], a.entries[i*width:][:width], a.derivatives}, nil
}

// agree reports whether two extents go together. A vector of the plane is one of space with z = 0.
func agree(m, n int) bool { return m == n || min(m, n) == 2 && max(m, n) == 3 }

// commonShape returns the shape that holds both arrays.
func commonShape(a, b array) (shape []int, ok bool) {
	if !slices.EqualFunc(a.shape, b.shape, agree) {
		return nil, false
	}
	for axis, n := range a.shape {
		shape = append(shape, max(n, b.shape[axis]))
	}
	return shape, true
}

// inSpace pads each extent of 2 to 3.
func (a array) inSpace() array {
	shape := slices.Clone(a.shape)
	for axis, n := range shape {
		if n > 3 {
			return a
		}
		if n == 2 {
			shape[axis] = 3
		}
	}
	return build(shape, func(index []int) value { return a.at(index...) })
}

// stack returns the list [rows[0], rows[1], …].
func stack(rows []array) (array, error) {
	if len(rows) == 0 || len(rows) > limits.MaxRank {
		return array{}, fmt.Errorf("the list has %d entries, and the limits are 1 and %d", len(rows), limits.MaxRank)
	}
	list := array{shape: slices.Concat([]int{len(rows)}, rows[0].shape)}
	for _, row := range rows {
		if len(row.shape) > 1 || !slices.Equal(row.shape, rows[0].shape) {
			return array{}, fmt.Errorf("a list holds numbers, or vectors of one length, but not %v with %v",
				rows[0], row)
		}
		list.entries = append(list.entries, row.entries...)
		list.derivatives = max(list.derivatives, row.derivatives)
	}
	return list, nil
}

// entrywise applies a function of numbers to each entry. An argument that is a number serves every entry.
func entrywise(name string, args ...array) (result array, err error) {
	var widest array
	for _, a := range args {
		if widest.isScalar() {
			widest = a
		} else if !a.isScalar() {
			shape, ok := commonShape(widest, a)
			if !ok {
				return result, fmt.Errorf("%s cannot combine %v with %v", name, widest, a)
			}
			widest.shape = shape
		}
	}
	numbers := make([]value, len(args))
	result = build(widest.shape, func(index []int) (z value) {
		for i, a := range args {
			numbers[i] = a.at(index[:len(a.shape)]...)
		}
		if err == nil {
			z, err = call(name, numbers...)
		}
		return z
	})
	return result, err
}
