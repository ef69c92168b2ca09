// Package forest keeps disjoint sets as a union–find forest: a slice in which
// each item names its parent, and the root that stands for a set names itself.
package forest

// Root returns the root of v, and halves the path to it.
func Root[I int | int32](parent []I, v I) I {
	for ; parent[v] != v; v = parent[v] {
		parent[v] = parent[parent[v]]
	}
	return v
}
