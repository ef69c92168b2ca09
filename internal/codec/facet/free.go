package facet

import "github.com/dvb/dvb/formats/mesh"

// Free returns the sides of the given cells that no other cell of the same dimension has, among those below limit.
func Free(m *mesh.Mesh, cells []int32, limit int) (free []Side) {
	// uses counts the cells at each side of the given ones, apart for each dimension.
	var uses [4]map[key]int
	sideKey := func(c int, side Shape) key {
		var loop [len(key{})]int32
		for i, k := range side.Corners() {
			loop[i] = m.Cell(c)[k]
		}
		return keyOf(loop[:len(side.Corners())])
	}
	for _, c := range cells {
		d := m.Types[c].Dimension()
		if uses[d] == nil {
			uses[d] = map[key]int{}
		}
		for _, side := range Of(m.Types[c]) {
			uses[d][sideKey(int(c), side)] = 0
		}
	}
	for c, t := range m.Types[:limit] {
		for _, side := range Of(t) {
			k := sideKey(c, side)
			if n, ok := uses[t.Dimension()][k]; ok {
				uses[t.Dimension()][k] = n + 1
			}
		}
	}
	for _, c := range cells {
		for i, side := range Of(m.Types[c]) {
			if uses[m.Types[c].Dimension()][sideKey(int(c), side)] == 1 {
				free = append(free, Side{c, int32(i)})
			}
		}
	}
	return free
}
