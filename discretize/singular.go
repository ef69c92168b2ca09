package discretize

import (
	"fmt"

	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/linalg"
)

// singular gives the place of a transport that cannot be inverted, or returns err if there is none.
func (d *Discretizer[T]) singular(rank int, u []T, err error) error {
	for e := range d.t.Complex.Len(1) {
		if !linalg.Invertible(rank, u[e*rank*rank:]) {
			return fmt.Errorf("on %s: the transport is singular to working precision; "+
				"the connection is too large there", d.t.Describe(1, e))
		}
	}
	return err
}

// findSingularities warns of a cell that holds a singular point or line which no edge meets.
func (d *Discretizer[T]) findSingularities() error {
	if d.conn.Encloses == nil {
		return nil
	}
	t, corners := d.mapped(), new([4]smooth.Point)
	for k := 2; k <= min(3, t.Complex.Dim()); k++ {
		for i := range t.Complex.Len(k) {
			*corners = t.Corners(k, i)
			if d.conn.Encloses(corners[:k+1]) {
				return d.warn(fmt.Errorf("the connection is singular inside %s", t.Describe(k, i)))
			}
		}
	}
	return nil
}
