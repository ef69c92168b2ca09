package simd

// A Sparse matrix has the entries of row i at Start[i] ≤ k < Start[i+1]. Every index must be below Columns, since
// the assembly checks none. It also knows the order of these fields.
type Sparse struct {
	Columns int
	Start   []int
	Index   []int32
	Values  []float64
}

// Gather sets y ← y + s·ax, for the first len(y) rows of a.
func Gather(y []Lane, s float64, a Sparse, x []Lane) {
	a.Start, x = a.Start[:len(y)+1], x[:a.Columns]
	if accelerated {
		gatherAVX2(y, s, &a, x)
	} else {
		gather(y, s, &a, x)
	}
}

func gather(y []Lane, s float64, a *Sparse, x []Lane) {
	for i := range y {
		product := a.times(i, x)
		AddScaled(&y[i], s, &product)
	}
}

// times returns row i of ax.
func (a *Sparse) times(i int, lanes []Lane) Lane {
	var y0, y1, y2, y3, y4, y5, y6, y7 float64
	values := a.Values[a.Start[i]:a.Start[i+1]]
	for k, j := range a.Index[a.Start[i]:a.Start[i+1]] {
		v, x := values[k], &lanes[j]
		y0, y1, y2, y3 = y0+v*x[0], y1+v*x[1], y2+v*x[2], y3+v*x[3]
		y4, y5, y6, y7 = y4+v*x[4], y5+v*x[5], y6+v*x[6], y7+v*x[7]
	}
	return Lane{y0, y1, y2, y3, y4, y5, y6, y7}
}

// Relax sets x_i ← x_i + inverse_i·(b − ax)_i for each row of the square matrix a in turn, forward or backward.
func Relax(x, b []Lane, inverse []float64, a Sparse, backward bool) {
	n := a.Columns
	x, b, inverse, a.Start = x[:n], b[:n], inverse[:n], a.Start[:n+1]
	span := [3]int{0, n, 1}
	if backward {
		span = [3]int{n - 1, -1, -1}
	}
	if accelerated {
		relaxAVX2(x, b, inverse, &a, span)
	} else {
		relax(x, b, inverse, &a, span)
	}
}

// relax takes the rows of a span: its start, its end and its step.
func relax(x, b []Lane, inverse []float64, a *Sparse, span [3]int) {
	for i := span[0]; i != span[1]; i += span[2] {
		residual, product := b[i], a.times(i, x)
		AddScaled(&residual, -1, &product)
		AddScaled(&x[i], inverse[i], &residual)
	}
}
