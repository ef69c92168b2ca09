package hodge

import (
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/internal/sparse"
)

// realSize returns the number of real numbers in r of type T.
func realSize[T bundle.Number](r int) int {
	if linalg.IsComplex[T]() {
		return 2 * r
	}
	return r
}

// realEntry returns entry (p, q) of the real form of u, in which a + ib is [a −b; b a].
func realEntry[T bundle.Number](r int, u []T, p, q int) float64 {
	if !linalg.IsComplex[T]() {
		return linalg.Real(u[p*r+q])
	}
	z := linalg.Complex(u[p/2*r+q/2])
	return [2][2]float64{{real(z), -imag(z)}, {imag(z), real(z)}}[p%2][q%2]
}

// A blockRow collects the r×r blocks in the rows of one simplex.
type blockRow[T bundle.Number] struct {
	r       int
	columns []int32
	blocks  []T
}

// add adds s·u to the block of a column. A nil u is the identity.
func (b *blockRow[T]) add(column int32, s float64, u []T) {
	b.columns = append(b.columns, column)
	first := len(b.blocks)
	b.blocks = append(b.blocks, make([]T, b.r*b.r)...)
	if u == nil {
		linalg.AddIdentity(b.r, b.blocks[first:], linalg.From[T](s))
	} else {
		linalg.AddScaled(b.blocks[first:], s, u)
	}
}

// flush writes the rows in real form, and starts anew.
func (b *blockRow[T]) flush(out *sparse.Rows) {
	size := realSize[T](b.r)
	for p := range size {
		for k, column := range b.columns {
			block := b.blocks[k*b.r*b.r:]
			for q := range size {
				out.Add(column*int32(size)+int32(q), realEntry(b.r, block, p, q))
			}
		}
		out.End()
	}
	b.columns, b.blocks = b.columns[:0], b.blocks[:0]
}
