package hdf5

import (
	"strconv"
	"strings"
)

var unfit = strings.NewReplacer("/", "_", "\x00", "_")

// Links returns a distinct link name for each item. It is the item's own name
// wherever HDF5 allows that, and no earlier item has it.
func Links[T any](items []T, name func(T) string) []string {
	links, used := make([]string, len(items)), map[string]bool{}
	for i, item := range items {
		if own := name(item); own == fit(own) && !used[own] {
			links[i], used[own] = own, true
		}
	}
	tried := map[string]int{}
	for i, item := range items {
		for base := fit(name(item)); links[i] == ""; {
			link := base
			tried[base]++
			if tried[base] > 1 {
				link += "_" + strconv.Itoa(tried[base])
			}
			if !used[link] {
				links[i], used[link] = link, true
			}
		}
	}
	return links
}

func fit(name string) string {
	if name == "" || name == "." || name == ".." {
		return "_" + name
	}
	return unfit.Replace(strings.ToValidUTF8(name, "_"))
}
