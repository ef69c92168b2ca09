package vtkcell

import (
	"fmt"
	"strings"
	"unicode"
)

// Clean replaces by '_' what XML and C strings cannot carry, and the characters in forbidden.
func Clean(name, forbidden string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF || strings.ContainsRune(forbidden, r) {
			return '_'
		}
		return r
	}, strings.ToValidUTF8(name, "_"))
}

// Names hands out names that differ from each other.
type Names map[string]int

// Unique returns name, with a number after it if it is taken.
func (taken Names) Unique(name string) string {
	return taken.numbered(name, func(n int) string { return fmt.Sprintf("%s_%d", name, n) })
}

// numbered returns name, or if it is taken, the lowest free variant from 2 up.
func (taken Names) numbered(name string, variant func(n int) string) string {
	free := name
	for taken[free] > 0 {
		taken[name]++
		free = variant(taken[name])
	}
	taken[free] = 1
	return free
}
