package deck

import (
	"fmt"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/facet"
)

// Order returns the linear or quadratic type whose nodes a format lists as the corners of shape and then those in
// between. Each of these is written as the corners that it is the mean of, so that "01 12 20" makes a triangle6.
// Node k of the format is node to[k] of the cell.
//
// It is for tables in the source, and panics if there is no such type.
func Order(shape mesh.CellType, between string) (t mesh.CellType, to []int) {
	for k := range shape.NumNodes() {
		to = append(to, k)
	}
	means := strings.Fields(between)
	if len(means) == 0 {
		return shape, to
	}
	t, ok := mesh.TypeOf(shape, 2, len(to)+len(means))
	reference := t.ReferenceNodes()
	for i := 0; i < len(means) && ok; i++ {
		var at [3]float64
		for _, corner := range means[i] {
			for k := range at {
				at[k] += reference[3*int(corner-'0')+k] / float64(len(means[i]))
			}
		}
		to = append(to, facet.NodeAt(reference, at))
		ok = to[len(to)-1] >= 0
	}
	if !ok {
		panic(fmt.Sprintf("no %v has the nodes %s", shape, between))
	}
	return t, to
}
