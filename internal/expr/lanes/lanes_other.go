//go:build !amd64

package lanes

var accelerated = false

// The kernels are called only on amd64.
var (
	applyAVX2   func(op Op, out, a, b, c []Lane)
	combineAVX2 func(out []Lane, weights []float64, terms [][]Lane)
	productAVX2 func(shape Shape, out, c *Lane, s float64, a, b *Lane)
	normAVX2    func(sum *Lane, x []Lane)
	sineAVX2    func(out, x []Lane, quarters int, table *[21]float64)
	expAVX2     func(out, x []Lane, table *[18]float64)
)
