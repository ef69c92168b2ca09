package submesh

import "math"

// Precision returns the relative error of coordinates: that of single precision if they were rounded to it, and
// else that of double. Short numbers, such as 3/8, fit single precision without having been rounded.
func Precision(coordinates []float64) float64 {
	precision := 0x1p-52
	for _, x := range coordinates {
		if float64(float32(x)) != x {
			return 0x1p-52
		}
		if math.Float32bits(float32(x))&0xf != 0 {
			precision = 0x1p-23
		}
	}
	return precision
}
