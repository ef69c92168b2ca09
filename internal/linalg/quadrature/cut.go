package quadrature

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Cutter makes rules on a box for functions that jump or kink where some switches change sign, after Saye (SIAM J.
// Sci. Comput. 37, A993). The integral is taken one axis at a time, the innermost across the zero set. Each line is
// cut where a switch vanishes on an edge of what remains of the box, and each segment gets a Gauss rule. If every
// switch is monotone along the innermost axis, and the zero sets do not meet, the order is that of a smooth function.
//
// A cutter belongs to one goroutine, and each rule that it returns lasts until the next.
type Cutter struct {
	// Hidden is about the share of the last box that a cap may take in which a switch has the other sign. A cap is
	// what reaches no corner of the box, face or edge that it lies on, so the rule's points may all miss it.
	Hidden float64
	// Sceptical has it cut only where the values show a change of sign. That suits a switch which is no polynomial
	// and may just touch 0, as in a clamp before acos, since the polynomial through its values overshoots.
	Sceptical bool

	shape mesh.CellType
	box   Box
	line  *line
	// axes has the axis of the box at each level of the integral, from the outermost.
	axes [3]int
	// levels has, for each level, the Bernstein coefficients of the switches that may vanish on what remains of the
	// box, one after another. Within each, the axis of that level varies slowest.
	levels [3][]float64
	breaks [3][]float64

	rule    Rule
	scratch [2][]float64
}

// Grid starts on a box, and returns its plain rule with n points along each axis. Axis 0 varies fastest.
func (c *Cutter) Grid(shape mesh.CellType, n int, box Box) Rule {
	c.shape, c.box, c.line = shape, box, lineOf(n)
	c.levels[0] = c.levels[0][:0]
	for level := range shape.Dimension() {
		c.axes[level] = shape.Dimension() - 1 - level
	}
	return c.sweepBox()
}

// Cut returns the rule for switches that have the given values on the last grid. It reports false, and the grid's
// rule serves, if no polynomial through them can change sign. A switch whose values are not all finite is ignored.
func (c *Cutter) Cut(switches [][]float64) (Rule, bool) {
	dim, n := c.shape.Dimension(), len(c.line.nodes)
	var steepness [3]float64
	found := c.levels[0][:0]
	c.Hidden = 0
	for _, values := range switches {
		if isFarFromZero(values) {
			continue
		}
		coefficients := c.toBernstein(values)
		if !changesSign(coefficients) || c.Sceptical && !c.isSureToChange(values, coefficients) {
			continue
		}
		found = append(found, coefficients...)
		if !c.Sceptical {
			// A ball's volume goes as the power 3/2 of its depth.
			depth := capDepth(coefficients, n, dim)
			c.Hidden = max(c.Hidden, depth*math.Sqrt(depth))
		}
		var slopes vec.Point
		for axis := range dim {
			slopes[axis] = alongLines(values, n, axis, c.line.legendre[1])
		}
		steepness = vec.AddScaled(steepness, 1, vec.Unit(slopes))
	}
	if c.levels[0] = found; len(found) == 0 {
		return Rule{}, false
	}
	slices.SortStableFunc(c.axes[:dim], func(a, b int) int { return cmp.Compare(steepness[a], steepness[b]) })
	for coefficients := range slices.Chunk(found, power(n, dim)) {
		c.transpose(coefficients)
	}
	return c.sweepBox(), true
}

// Roughness tells, for each axis, how much the two highest degrees along it count in values on the last grid.
func (c *Cutter) Roughness(values []float64) (roughness vec.Point) {
	n := len(c.line.nodes)
	for axis := range c.shape.Dimension() {
		for _, weights := range c.line.legendre[n-2:] {
			roughness[axis] += alongLines(values, n, axis, weights)
		}
	}
	return roughness
}

// alongLines adds up |Σ_i weights_i values_i| over the lines of a grid that run along an axis.
func alongLines(values []float64, n, axis int, weights []float64) (total float64) {
	stride := power(n, axis)
	for block := 0; block < len(values); block += n * stride {
		for start := block; start < block+stride; start++ {
			sum := 0.0
			for i, weight := range weights {
				sum += weight * values[start+i*stride]
			}
			total += math.Abs(sum)
		}
	}
	return total
}

func power(n, k int) int { return [...]int{1, n, n * n, n * n * n}[k] }

// toBernstein returns the coefficients of the polynomial through values on the grid.
func (c *Cutter) toBernstein(values []float64) []float64 {
	n := len(c.line.nodes)
	lines := len(values) / n
	// Each pass converts the fastest axis and makes it the slowest, so after the last they are in order again.
	for pass := range c.shape.Dimension() {
		out := slices.Grow(c.scratch[pass%2][:0], len(values))[:len(values)]
		for k, row := range c.line.toBernstein {
			for l := range lines {
				sum := 0.0
				for i, x := range values[l*n:][:len(row)] {
					sum += row[i] * x
				}
				out[k*lines+l] = sum
			}
		}
		c.scratch[pass%2], values = out, out
	}
	return values
}

// transpose reorders the coefficients of one switch from the order of the grid to that of the levels.
func (c *Cutter) transpose(coefficients []float64) {
	n, counts, strides := len(c.line.nodes), [3]int{1, 1, 1}, [3]int{}
	for level, axis := range c.axes[:c.shape.Dimension()] {
		counts[level], strides[level] = n, power(n, axis)
	}
	out := c.scratch[0][:0]
	for i := range counts[0] {
		for j := range counts[1] {
			for k := range counts[2] {
				out = append(out, coefficients[i*strides[0]+j*strides[1]+k*strides[2]])
			}
		}
	}
	copy(coefficients, out)
}

// sliver is the share of a line, or of a switch's range, that is taken for rounding.
const sliver = 1e-11

// changesSign reports whether there are coefficients of both signs, without which their polynomial keeps its sign.
func changesSign(coefficients []float64) bool {
	low, high, sum := 0.0, 0.0, 0.0
	for _, x := range coefficients {
		sum += x
		if x < low {
			low = x
		} else if x > high {
			high = x
		}
	}
	return vec.IsFinite(sum) && low < -sliver*high && high > -sliver*low
}

// isFarFromZero reports whether values on a grid are so far from 0, for their range, that the rest of the box is too.
func isFarFromZero(values []float64) bool {
	low, high := values[0], values[0]
	for _, x := range values {
		if x < low {
			low = x
		} else if x > high {
			high = x
		}
	}
	return max(low, -high) > 4*(high-low)
}

// isSureToChange reports whether a switch has both signs on the grid, or the
// other at a corner by well over the error of extrapolating to it.
func (c *Cutter) isSureToChange(values, coefficients []float64) bool {
	if changesSign(values) {
		return true
	}
	n, dim := len(c.line.nodes), c.shape.Dimension()
	// The last Legendre coefficient of a typical line stands for that error.
	bound := 0.0
	for axis := range dim {
		bound += 4 * float64(2*n-1) * alongLines(values, n, axis, c.line.legendre[n-1]) / float64(power(n, dim-1))
	}
	sign := math.Copysign(1, values[len(values)/2])
	for corner := range 1 << dim {
		if -sign*coefficients[(n-1)*(corner&1+n*(corner>>1&1+n*(corner>>2)))] > bound {
			return true
		}
	}
	return false
}

// capDepth returns how far the coefficients on an edge, a face or the whole of a box go beyond zero, where those at
// its corners have one sign. That is relative to the range of all.
func capDepth(coefficients []float64, n, dim int) (depth float64) {
	// Along each axis the indices are 0, or n − 1, or all.
	spans := [3][2]int{{0, 0}, {n - 1, n - 1}, {0, n - 1}}
	for which := range power(3, dim) {
		x, y, z := spans[which%3], spans[which/3%3], spans[which/9]
		sign := math.Copysign(1, coefficients[x[0]+n*(y[0]+n*z[0])])
		agree := true
		for corner := 1; corner < 8 && agree; corner++ {
			agree = sign*coefficients[x[corner&1]+n*(y[corner>>1&1]+n*z[corner>>2])] >= 0
		}
		for k := z[0]; agree && k <= z[1]; k++ {
			for j := y[0]; j <= y[1]; j++ {
				for _, value := range coefficients[n*(j+n*k):][x[0] : x[1]+1] {
					if -sign*value > depth {
						depth = -sign * value
					}
				}
			}
		}
	}
	if depth == 0 {
		return 0
	}
	return depth / (slices.Max(coefficients) - slices.Min(coefficients))
}

func (c *Cutter) sweepBox() Rule {
	c.rule.Points, c.rule.Weights = c.rule.Points[:0], c.rule.Weights[:0]
	c.sweep(0, vec.Point{}, 1)
	return c.rule
}

// sweep adds the points of one level, and of those within it, at given coordinates and weight of those outside it.
func (c *Cutter) sweep(level int, t vec.Point, weight float64) {
	axis, isInnermost := c.axes[level], level == c.shape.Dimension()-1
	corner, side, shrinks := c.box.Corner[axis], c.box.Side[axis], shrinking[c.shape][axis]
	// The collapse is affine along each axis.
	var start, end vec.Point
	if isInnermost {
		t[axis] = 0
		start = Collapse(c.shape, t)
		t[axis] = 1
		end = Collapse(c.shape, t)
	}
	breaks := c.findBreaks(level)
	for k := 1; k < len(breaks); k++ {
		from, length := breaks[k-1], breaks[k]-breaks[k-1]
		if length <= sliver {
			continue
		}
		for i, node := range c.line.nodes {
			within := from + length*node
			at, w := corner+side*within, weight*side*length*c.line.weights[i]
			for range shrinks {
				w *= 1 - at
			}
			if !isInnermost {
				t[axis] = at
				c.restrict(level, within)
				c.sweep(level+1, t, w)
				continue
			}
			c.rule.Points, c.rule.Weights = append(c.rule.Points, vec.Point{}), append(c.rule.Weights, w)
			xi := &c.rule.Points[len(c.rule.Points)-1]
			xi[0] = start[0] + at*(end[0]-start[0])
			xi[1] = start[1] + at*(end[1]-start[1])
			xi[2] = start[2] + at*(end[2]-start[2])
		}
	}
}

var uncut = []float64{0, 1}

// findBreaks returns 0, 1 and the zeros of a level's switches on the edges along its axis, in order.
func (c *Cutter) findBreaks(level int) []float64 {
	if len(c.levels[level]) == 0 {
		return uncut
	}
	n, inner := len(c.line.nodes), c.shape.Dimension()-1-level
	stride, breaks := power(n, inner), append(c.breaks[level][:0], 0, 1)
	var edge bernstein
	for start := 0; start < len(c.levels[level]); start += n * stride {
		for corner := range 1 << inner {
			offset := start + (n-1)*(corner&1+n*(corner>>1))
			for i := range n {
				edge[i] = c.levels[level][offset+i*stride]
			}
			breaks = appendZeros(breaks, edge[:n], 0, 1)
		}
	}
	if len(breaks) > 2 {
		slices.Sort(breaks)
	}
	c.breaks[level] = breaks
	return breaks
}

// restrict gives the next level the switches of this one at a coordinate along its axis.
func (c *Cutter) restrict(level int, t float64) {
	n, next := len(c.line.nodes), c.levels[level+1][:0]
	stride := power(n, c.shape.Dimension()-1-level)
	var basis bernstein
	if len(c.levels[level]) > 0 {
		setBasis(basis[:n], t)
	}
	for start := 0; start < len(c.levels[level]); start += n * stride {
		for j := range stride {
			sum := 0.0
			for i, b := range basis[:n] {
				sum += b * c.levels[level][start+i*stride+j]
			}
			next = append(next, sum)
		}
		if !changesSign(next[len(next)-stride:]) {
			next = next[:len(next)-stride]
		}
	}
	c.levels[level+1] = next
}

// A line is the Gauss rule on [0, 1], with what takes values at its nodes to coefficients.
type line struct {
	nodes, weights []float64
	// Row k of each gives the coefficient of polynomial k: of Bernstein's, and up to a factor of Legendre's.
	toBernstein, legendre [][]float64
}

var lines [MaxPoints + 1]struct {
	once sync.Once
	line
}

func lineOf(n int) *line {
	l := &lines[n]
	l.once.Do(func() {
		l.nodes, l.weights = gaussJacobi(n, 0)
		values := mat.NewDense(n, n, nil)
		l.legendre = slices.Collect(slices.Chunk(make([]float64, n*n), n))
		for i, t := range l.nodes {
			setBasis(values.RawRowView(i), t)
			before, p := 0.0, 1.0
			for k := range n {
				l.legendre[k][i] = l.weights[i] * p
				before, p = p, (float64(2*k+1)*(2*t-1)*p-float64(k)*before)/float64(k+1)
			}
		}
		var inverse mat.Dense
		_ = inverse.Inverse(values) // Its condition number is about 2ⁿ.
		l.toBernstein = slices.Collect(slices.Chunk(inverse.RawMatrix().Data, n))
	})
	return &l.line
}
