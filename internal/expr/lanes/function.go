package lanes

import (
	"math"
	"slices"
)

// Map sets out ← f(x), entry by entry.
func Map(out, x []Lane, f func(float64) float64) {
	values := Floats(out)
	for i, v := range Floats(x)[:len(values)] {
		values[i] = f(v)
	}
}

// Sin sets out ← sin x.
func Sin(out, x []Lane) {
	elementary(out, x, math.Sin, 1e9, func(out, x []Lane) { sineAVX2(out, x, 0, &sineTable) })
}

// Cos sets out ← cos x.
func Cos(out, x []Lane) {
	elementary(out, x, math.Cos, 1e9, func(out, x []Lane) { sineAVX2(out, x, 1, &sineTable) })
}

// Exp sets out ← exp x.
func Exp(out, x []Lane) {
	elementary(out, x, math.Exp, 700, func(out, x []Lane) { expAVX2(out, x, &expTable) })
}

// elementary uses a kernel, good to two units in the last place, where |x| is below its bound, and f elsewhere.
func elementary(out, x []Lane, f func(float64) float64, bound float64, kernel func(out, x []Lane)) {
	x = x[:len(out)]
	switch {
	case !accelerated:
		Map(out, x, f)
	case Below(x, bound):
		kernel(out, x)
	default:
		arguments := slices.Clone(Floats(x))
		kernel(out, x)
		for i, v := range arguments {
			if !(math.Abs(v) < bound) {
				Floats(out)[i] = f(v)
			}
		}
	}
}

// shifter rounds what is added to it to a whole number, and holds that in its low bits.
const shifter = 0x1.8p52

// The kernels write x = k·c + r, with c = π/2 or ln 2 split into parts, and sum Taylor series in r.
var (
	sineTable = [...]float64{
		2 / math.Pi, shifter, 0x1.921fb54442d18p0, math.Pi/2 - 0x1.921fb54442d18p0,
		1 / 355687428096000., -1 / 1307674368000., 1 / 6227020800., -1 / 39916800.,
		1 / 362880., -1 / 5040., 1 / 120., -1 / 6.,
		1 / 20922789888000., -1 / 87178291200., 1 / 479001600., -1 / 3628800.,
		1 / 40320., -1 / 720., 1 / 24., -1 / 2., 1,
	}
	expTable = [...]float64{
		1 / math.Ln2, shifter, 0x1.62e42fefa39efp-1, math.Ln2 - 0x1.62e42fefa39efp-1,
		1 / 6227020800., 1 / 479001600., 1 / 39916800., 1 / 3628800., 1 / 362880., 1 / 40320., 1 / 5040.,
		1 / 720., 1 / 120., 1 / 24., 1 / 6., 1 / 2., 1, 1,
	}
)
