package stl

import (
	"slices"

	"github.com/dvb/dvb/exporters/internal/polygon"
)

// addIfExposed adds a face that belongs to one solid cell only, facing away from it.
func (s *surface) addIfExposed(equal []polygon.Side) {
	solids, solid, cover := 0, polygon.Side{}, int32(-1)
	for _, f := range equal {
		if s.m.Types[f.Owner].Dimension() == 3 {
			solids, solid = solids+1, f
		} else if cover < 0 || f.Owner < cover {
			cover = f.Owner
		}
	}
	if solids != 1 {
		return
	}
	loop := polygon.Compact(polygon.Face(nil, s.m, int(solid.Owner), int(solid.Index)))
	if polygon.Inverted(s.m, int(solid.Owner)) {
		slices.Reverse(loop)
	}
	if cover < 0 {
		cover = solid.Owner
	}
	s.add(loop, cover)
}
