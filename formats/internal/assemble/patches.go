package assemble

import "slices"

// attachPatches joins to its volume each block that lies on one, as the patches of OpenFOAM's foamToVTK do. Such a
// block has the dimension of a facet, and each of its points is at exactly one point of the volume, and another one.
// Of several such volumes it takes the latest before it. It returns the number of blocks that it joined.
func (mg *merger) attachPatches() (joined int) {
	top, blocks := mg.Dimension(), len(mg.pointStarts)-1
	at := func(p int) [3]float64 { return [3]float64(mg.Points[3*p:]) }
	var volumes, patches []int
	// places lists, for the position of each point of a patch, the points of volumes that are there.
	places := map[[3]float64][]int32{}
	for b := range blocks {
		dimension := -1
		for _, t := range mg.Types[mg.cellStarts[b]:mg.cellStarts[b+1]] {
			dimension = max(dimension, t.Dimension())
		}
		if dimension == top {
			volumes = append(volumes, b)
		} else if dimension > 0 && dimension == top-1 {
			patches = append(patches, b)
			for p := mg.pointStarts[b]; p < mg.pointStarts[b+1]; p++ {
				places[at(p)] = nil
			}
		}
	}
	for i := 0; i < len(volumes) && patches != nil; i++ {
		for p := mg.pointStarts[volumes[i]]; p < mg.pointStarts[volumes[i]+1]; p++ {
			if list, wanted := places[at(p)]; wanted && len(list) < maxPlaces {
				places[at(p)] = append(list, int32(p))
			}
		}
	}
	// within returns the point of a volume for each of a patch, or nil.
	within := func(patch, volume int) (images []int32) {
		for p := mg.pointStarts[patch]; p < mg.pointStarts[patch+1]; p++ {
			lo, _ := slices.BinarySearch(places[at(p)], int32(mg.pointStarts[volume]))
			hi, _ := slices.BinarySearch(places[at(p)], int32(mg.pointStarts[volume+1]))
			if hi != lo+1 {
				return nil
			}
			images = append(images, places[at(p)][lo])
		}
		if len(Set(slices.Clone(images))) < len(images) {
			return nil
		}
		return images
	}
	for _, patch := range patches {
		var chosen []int32
		for _, q := range places[at(mg.pointStarts[patch])] {
			next, _ := slices.BinarySearch(mg.pointStarts, int(q)+1)
			if images := within(patch, next-1); images != nil && (chosen == nil || next-1 < patch) {
				chosen = images
			}
		}
		if chosen != nil {
			copy(mg.point[mg.pointStarts[patch]:], chosen)
			joined++
		}
	}
	return joined
}
