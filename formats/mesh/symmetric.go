package mesh

import "strings"

// Symmetric tells which component holds entry (i, j), if the field has six components and is read as a symmetric
// tensor. Labels that end in two axes, such as "xy", "SXY" or "S12", give the order. Otherwise it is VTK's,
// xx yy zz xy yz xz, and labelled is false.
func (f *Field) Symmetric() (component [3][3]int, labelled bool) {
	usual := [3][3]int{{0, 3, 5}, {3, 1, 4}, {5, 4, 2}}
	if len(f.Labels) != 6 {
		return usual, false
	}
	var seen [3][3]bool
	for c, label := range f.Labels {
		label = strings.ToLower(strings.TrimSpace(label))
		if len(label) < 2 {
			return usual, false
		}
		i := strings.IndexByte("xyz123", label[len(label)-2]) % 3
		j := strings.IndexByte("xyz123", label[len(label)-1]) % 3
		if i < 0 || j < 0 || seen[i][j] {
			return usual, false
		}
		seen[i][j], seen[j][i] = true, true
		component[i][j], component[j][i] = c, c
	}
	return component, true
}
