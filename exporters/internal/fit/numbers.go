package fit

import "slices"

// IDs numbers count points or cells, as kind says in the singular. It returns
// their ids if those are distinct numbers from 1 to highest, and otherwise 1 to count.
func IDs(n *Notes, kind string, ids []int64, count int, highest int64) []int64 {
	if len(ids) > 0 {
		if usable(ids, highest) {
			return ids
		}
		n.Addf("the %s ids are not distinct numbers from 1 to %d, so the %ss are numbered anew", kind, highest, kind)
	}
	ids = make([]int64, count)
	for i := range ids {
		ids[i] = int64(i + 1)
	}
	return ids
}

func usable(ids []int64, highest int64) bool {
	if !slices.IsSorted(ids) {
		ids = slices.Clone(ids)
		slices.Sort(ids)
	}
	previous := int64(0)
	for _, id := range ids {
		if id <= previous {
			return false
		}
		previous = id
	}
	return previous <= highest
}

// Tags gives each of some things a distinct number from 1 to highest: the one that it
// wishes for if no earlier thing has that, and otherwise the lowest for which none wishes.
func Tags(wishes []int, highest int) []int {
	tags, taken := make([]int, len(wishes)), map[int]bool{}
	for i, wish := range wishes {
		if 1 <= wish && wish <= highest && !taken[wish] {
			tags[i], taken[wish] = wish, true
		}
	}
	free := 1
	for i := range tags {
		for ; tags[i] == 0; free++ {
			if !taken[free] {
				tags[i] = free
			}
		}
	}
	return tags
}

// Partition divides count items into parts whose items are in the same sets, for a format that gives
// an item one label only. It returns the part of each item, and the sets of each part in increasing order.
// Part 0 is in no set, and is the only one that may be empty. The others are in the order of their earliest items.
func Partition(count int, sets [][]int32) (partOf []int32, parts [][]int) {
	// Each set splits the parts so far, which makes a tree. A node is its parent's items that are in one more set.
	type node struct {
		parent int32
		set    int
		// child is the node that the latest set to meet this one split from it.
		child int32
	}
	tree := []node{{set: -1}}
	partOf = make([]int32, count)
	for s, items := range sets {
		for _, item := range items {
			old := partOf[item]
			if tree[old].child == 0 || tree[tree[old].child].set != s {
				tree[old].child = int32(len(tree))
				tree = append(tree, node{parent: old, set: s})
			}
			partOf[item] = tree[old].child
		}
	}
	numbers := make([]int32, len(tree))
	parts = [][]int{nil}
	for item, leaf := range partOf {
		if leaf != 0 && numbers[leaf] == 0 {
			var path []int
			for at := leaf; at != 0; at = tree[at].parent {
				path = append(path, tree[at].set)
			}
			slices.Reverse(path)
			numbers[leaf] = int32(len(parts))
			parts = append(parts, path)
		}
		partOf[item] = numbers[leaf]
	}
	return partOf, parts
}
