package unv

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
)

// The kinds of member that a mesh has.
const (
	aNode     = 7
	anElement = 8
)

// A group lists the labels of its members.
type group struct {
	name            string
	number          int
	nodes, elements []int64
	others          int
}

// readGroup reads a line of length integers, with the group's number first and its size last, then its name,
// and then width integers for each member, which begin with its kind and its label.
func (r *reader) readGroup(length, width int) {
	var storage [8]int64
	r.header("a group", storage[:length])
	g, size := group{number: int(storage[0])}, storage[length-1]
	r.Line()
	g.name = string(r.Line())
	if g.name == "" && r.More() && r.Data[r.Pos] > '9' { // A blank line may come before the name.
		g.name = string(r.Line())
	}
	g.name = cmp.Or(g.name, "group_"+strconv.Itoa(g.number))
	r.Check(limits.Fits("members", size, 2*width, r.Remaining()))
	for i := int64(0); i < size && r.Err() == nil; i++ {
		r.Ints(storage[:width])
		switch storage[0] {
		case aNode:
			g.nodes = append(g.nodes, storage[1])
		case anElement:
			g.elements = append(g.elements, storage[1])
		default:
			g.others++
		}
	}
	r.groups = append(r.groups, g)
}

func (r *reader) makeGroups() error {
	var repeated int
	r.elements, repeated = assemble.NewIndex(r.CellIDs)
	if repeated >= 0 {
		return fmt.Errorf("element %d is given twice", r.CellIDs[repeated])
	}
	for _, g := range r.groups {
		points, lostPoints := find(&r.nodes, g.nodes)
		cells, lostCells := find(&r.elements, g.elements)
		assemble.AddGroup(&r.Mesh, g.name, g.number, cells)
		if points != nil || cells == nil {
			r.Groups = append(r.Groups, mesh.Group{Name: g.name, Tag: g.number, Points: assemble.Set(points)})
		}
		lost := lostPoints + lostCells + g.others
		if lost > 0 {
			r.Notes = append(r.Notes, fmt.Sprintf("the group %q loses %d members that are not read", g.name, lost))
		}
	}
	return nil
}

func find(index *assemble.Index, labels []int64) (found []int32, lost int) {
	for _, label := range labels {
		if i := index.Find(label); i >= 0 {
			found = append(found, i)
		}
	}
	return found, len(labels) - len(found)
}
