package obj

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A grouper puts each cell in the groups of the latest g, o and usemtl statements.
type grouper struct {
	names    [3][]string
	list     []mesh.Group
	position map[groupKey]int
	// current caches the positions for names, by dimension.
	current            [3][]int
	memberships, limit int64
}

type groupKey struct {
	name      string
	dimension int
}

// read takes the words after g as names, and all that follows o or usemtl as one.
func (g *grouper) read(line *text.Scanner, kind byte) {
	var names []string
	for kind == 'g' && more(line) {
		names = append(names, string(line.Word()))
	}
	if line.More() {
		names = []string{string(line.Line())}
	}
	g.names[slices.Index([]byte("gou"), kind)], g.current = names, [3][]int{}
}

func (g *grouper) add(cell, dimension int) error {
	if g.current[dimension] == nil {
		for _, name := range slices.Concat(g.names[:]...) {
			g.current[dimension] = append(g.current[dimension], g.find(groupKey{name, dimension}))
		}
	}
	for _, i := range g.current[dimension] {
		if cells := g.list[i].Cells; len(cells) == 0 || cells[len(cells)-1] != int32(cell) {
			g.list[i].Cells = append(cells, int32(cell))
		}
	}
	g.memberships += int64(len(g.current[dimension]))
	return limits.AtMost("group memberships", g.memberships, g.limit)
}

func (g *grouper) find(k groupKey) int {
	if g.position == nil {
		g.position = map[groupKey]int{}
	}
	if _, ok := g.position[k]; !ok {
		g.position[k] = len(g.list)
		g.list = append(g.list, mesh.Group{Name: k.name, Dimension: k.dimension})
	}
	return g.position[k]
}
