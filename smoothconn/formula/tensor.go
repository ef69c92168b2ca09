package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/expr/symbolic"
)

// The functions of stresses and strains. All but sym and inverse take a matrix of the plane as one of space.

var matrix = []int{3, 3}

func constant(x float64) value { return value{Re: symbolic.Const(x)} }

// ofTensor makes a function of formulas from one of a 3×3 matrix. With symmetric, it gets the real symmetric part.
func ofTensor(name string, symmetric bool, f func(array) array) arrayFunction {
	return arrayFunction{1, func(args []array) (array, error) {
		a := args[0].inSpace()
		switch {
		case !slices.Equal(a.shape, matrix):
			return a, fmt.Errorf("%s takes a 2×2 or a 3×3 matrix, not %v", name, args[0])
		case !symmetric:
			return f(a), nil
		case slices.ContainsFunc(a.entries, func(z value) bool { return z.Im != nil }):
			return a, fmt.Errorf("%s needs real arguments", name)
		}
		a, _ = sym([]array{a})
		return f(a), nil
	}}
}

// sym returns (A + Aᵀ)/2.
func sym(args []array) (array, error) {
	a := args[0]
	if len(a.shape) != 2 || !agree(a.shape[0], a.shape[1]) {
		return a, fmt.Errorf("sym takes a square matrix, not %v", a)
	}
	n := max(a.shape[0], a.shape[1])
	return build([]int{n, n}, func(index []int) value {
		i, j := min(index[0], index[1]), max(index[0], index[1])
		if i == j {
			return a.at(i, i)
		}
		return a.at(i, j).Add(a.at(j, i)).Scale(0.5)
	}), nil
}

// dev returns A − (tr A/3) I. Its diagonal is made of differences, which a large pressure does not drown.
func dev(a array) array {
	return build(matrix, func(index []int) value {
		i, own := index[0], a.at(index...)
		if i != index[1] {
			return own
		}
		j, k := (i+1)%3, (i+2)%3
		return own.Sub(a.at(j, j)).Add(own.Sub(a.at(k, k))).Div(constant(3))
	})
}

// mises returns √(3/2) |dev S|.
func mises(s array) array { return scalar(dev(s).length().Scale(complex(math.Sqrt(1.5), 0))) }

// cofactors returns the matrix whose row i is the cross product of the other two rows.
func cofactors(a array) array {
	return build(matrix, func(index []int) value {
		i, j := (index[0]+1)%3, (index[0]+2)%3
		return crossed(func(k, l int) value { return a.at(i, k).Mul(a.at(j, l)) }).at(index[1])
	})
}

func inverse(args []array) (array, error) {
	a := args[0]
	determinant, err := det(args)
	if err != nil {
		return a, errors.New("inverse takes a 2×2 or a 3×3 matrix")
	}
	padded := a.inSpace()
	if a.shape[0] == 2 {
		padded.entries[8] = constant(1)
	}
	c := cofactors(padded)
	return build(a.shape, func(index []int) value { return c.at(index[1], index[0]).Div(determinant.entries[0]) }), nil
}

// deviatoricValues returns the eigenvalues of a deviator D, greatest first: √(2/3) |D| cos(θ − 2πk/3).
//
// The usual cos 3θ = √6 tr D³/|D|³ loses half the digits where two values meet. The sine is the length of the part
// of dev D² that is orthogonal to D, a sum of squares, and with both the angle is good to rounding.
func deviatoricValues(d array) (values [3]value, cubes value) {
	square, _ := dot([]array{d, d})
	square = dev(square)
	size := d.length()
	cubes = square.contracted(d)
	across := square.scaled(d.contracted(d)).minus(d.scaled(cubes)).length()
	angle := value{Re: symbolic.Atan2(across.Re, size.Mul(cubes).Re)}.Div(constant(3))
	for k := range values {
		cosine, _ := angle.Sub(constant(2 * math.Pi * float64(k) / 3)).Call("cos")
		values[k] = size.Mul(cosine).Scale(complex(math.Sqrt(2.0/3), 0))
	}
	return values, cubes
}

func principal(s array) array {
	sum, _ := trace([]array{s})
	mean := sum.entries[0].Div(constant(3))
	values, _ := deviatoricValues(dev(s))
	return build([]int{3}, func(index []int) value { return mean.Add(values[index[0]]) })
}

// principalAxes returns a rotation whose rows go with the principal values. It takes the axis of the value that lies
// farthest from the others, and solves a 2×2 problem across it, so the rows are orthonormal also where values meet.
func principalAxes(s array) array {
	d := dev(s)
	values, cubes := deviatoricValues(d)
	leastIsLone := less(cubes, value{})
	shifted := d.minus(identity().scaled(choose(leastIsLone, values[2], values[0])))
	lone := longestRow(cofactors(shifted))

	// The rows of I − vvᵀ span the plane across v.
	u := longestRow(build(matrix, func(i []int) value {
		return identity().at(i...).Sub(lone.at(i[0]).Mul(lone.at(i[1])))
	}))
	w, _ := cross([]array{lone, u})
	du, _ := dot([]array{d, u})
	dw, _ := dot([]array{d, w})
	twice := symbolic.Atan2(du.contracted(w).Scale(2).Re, du.contracted(u).Sub(dw.contracted(w)).Re)
	angle := value{Re: twice}.Scale(0.5)
	cos, _ := angle.Call("cos")
	sin, _ := angle.Call("sin")
	greater, lesser := u.scaled(cos).minus(w.scaled(sin.Scale(-1))), w.scaled(cos).minus(u.scaled(sin))

	first := chooseArray(leastIsLone, greater, lone).upright()
	second := chooseArray(leastIsLone, lesser, greater).upright()
	third, _ := cross([]array{first, second})
	axes, _ := stack([]array{first, second, third})
	return axes
}

// longestRow returns the unit vector along the longest row of a multiple of a projection, or e_x if that is 0.
func longestRow(a array) array {
	best, _ := identity().row(0)
	var height value
	for i := range 3 {
		row, _ := a.row(i)
		isLonger := less(height, a.at(i, i))
		best, height = chooseArray(isLonger, row, best), choose(isLonger, a.at(i, i), height)
	}
	return best.scaled(constant(1).Div(best.length()))
}

// upright returns a vector or its opposite, whichever has its largest component positive.
func (a array) upright() array {
	largest := a.at(0)
	for i := 1; i < 3; i++ {
		largest = choose(less(largest.Mul(largest), a.at(i).Mul(a.at(i))), a.at(i), largest)
	}
	return a.scaled(choose(less(largest, value{}), constant(-1), constant(1)))
}

func identity() array {
	return build(matrix, func(index []int) (z value) {
		if index[0] == index[1] {
			return constant(1)
		}
		return z
	})
}

func less(a, b value) value { return value{Re: symbolic.Less(a.Re, b.Re)} }

// choose returns a where the condition is not 0, and b where it is.
func choose(condition, a, b value) value {
	return value{Re: symbolic.Select(condition.Re, a.Re, b.Re), Im: symbolic.Select(condition.Re, a.Im, b.Im)}
}

func chooseArray(condition value, a, b array) array {
	return build(a.shape, func(index []int) value { return choose(condition, a.at(index...), b.at(index...)) })
}
