package exporters

import (
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/archive"
)

// Archive gathers a triangulation, a bundle on it and its cochains for [WriteArchive],
// without copying them. The bundle may be nil.
func Archive[T bundle.Number](t *discretize.Triangulation, e *bundle.Bundle[T], cochains ...Named[T]) *archive.Archive {
	x := t.Complex
	a := &archive.Archive{
		Vertices: x.Len(0), Points: t.Points, Simplices: make([][]int32, x.Dim()+1),
		Orientation: t.Orientation, Mesh: t.Mesh, Node: t.Node, Cell: t.Cell,
	}
	for k := 1; k <= x.Dim(); k++ {
		a.Simplices[k] = x.Simplices(k)
	}
	if e != nil {
		a.Transport = array(e.Transports(), x.Len(1), e.Rank(), e.Rank())
		if ambient, frames := e.Frames(); frames != nil {
			a.Frames = array(frames, x.Len(0), ambient, e.Rank())
		}
	}
	for _, named := range cochains {
		c := named.Cochain
		shape := []int{x.Len(c.Degree())}
		for range c.Kind() {
			shape = append(shape, c.Bundle().Rank())
		}
		a.Cochains = append(a.Cochains, archive.Cochain{Name: named.Name, Degree: c.Degree(), Kind: c.Kind().String(), Array: *array(c.Values(), shape...)})
	}
	slices.SortStableFunc(a.Cochains, func(c, d archive.Cochain) int { return strings.Compare(c.Name, d.Name) })
	return a
}

func array[T bundle.Number](values []T, shape ...int) *archive.Array {
	a := &archive.Array{Shape: shape}
	a.Real, _ = any(values).([]float64)
	a.Complex, _ = any(values).([]complex128)
	return a
}
