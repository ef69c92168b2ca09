package nastran

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/limits"
)

// A part is the main model or a superelement. Each has its own numbers, and its cards may come in any order.
type part struct {
	mesh.Mesh
	name  string
	grids assemble.Index

	// systemOf gives the system that each point's coordinates are in. usualSystem is for a blank.
	systemOf    []int32
	usualSystem int32
	systems     map[int32]*system

	// usualProperty is for a blank, by the name of the card. defined has the properties that have a card.
	usualProperty           map[string]int32
	defined                 map[int64]bool
	sets                    []set
	propertyNames, setNames map[int64]string

	// incomplete counts the elements that have only some of their mid-side grids.
	incomplete int
}

func newPart(name string) *part {
	return &part{
		name: name, systems: map[int32]*system{}, usualProperty: map[string]int32{}, defined: map[int64]bool{},
		propertyNames: map[int64]string{}, setNames: map[int64]string{},
	}
}

// reserve makes room for a tetrahedron on each of some lines.
func (p *part) reserve(lines int) {
	p.Types = assemble.Grow(p.Types, lines)
	p.Offsets = assemble.Grow(p.Offsets, lines)
	p.Nodes = assemble.Grow(p.Nodes, 4*lines)
	p.CellIDs = assemble.Grow(p.CellIDs, lines)
	p.Entities = assemble.Grow(p.Entities, lines)
}

func (r *reader) finishPart(p *part) error {
	if err := cmp.Or(limits.Count("grids", p.NumPoints()), limits.Count("cell nodes", len(p.Nodes))); err != nil {
		return err
	}
	for _, step := range []func() error{p.indexGrids, p.place, p.connect} {
		if err := cmp.Or(r.ctx.Err(), step()); err != nil {
			return err
		}
	}
	for _, t := range assemble.PlaceMidNodes(&p.Mesh) {
		r.notef("the mid nodes of the %v cells are not in Nastran's order; they are taken where they lie", t)
	}
	if p.incomplete > 0 {
		r.notef("%d elements lack some of their mid-side grids, and are read without the others", p.incomplete)
	}
	r.groupProperties(p)
	if p.name != "" {
		assemble.Label(&p.Mesh, p.name)
	}
	return r.groupSets(p)
}

// indexGrids drops the exact repeats of a GRID card, as Nastran does.
func (p *part) indexGrids() error {
	var repeated int
	p.grids, repeated = assemble.NewIndex(p.PointIDs)
	if repeated < 0 {
		return nil
	}
	var kept []int32
	for i, id := range p.PointIDs {
		first := p.grids.Find(id)
		same := submesh.Point(p.Points, first) == submesh.Point(p.Points, int32(i))
		switch {
		case int(first) == i:
			kept = append(kept, first)
		case !same || p.system(int(first)) != p.system(i):
			return fmt.Errorf("GRID %d is given twice, at different places", id)
		}
	}
	assemble.Notef(&p.Mesh, "%d GRID cards repeat earlier ones, and are read once", p.NumPoints()-len(kept))
	p.Points = submesh.Rows(p.Points, 3, kept)
	p.PointIDs = submesh.Rows(p.PointIDs, 1, kept)
	p.systemOf = submesh.Rows(p.systemOf, 1, kept)
	p.grids, _ = assemble.NewIndex(p.PointIDs)
	return nil
}

// connect turns the ids of the elements' grids into positions.
func (p *part) connect() error {
	for i, id := range p.Nodes {
		p.Nodes[i] = p.grids.Find(int64(id))
		if p.Nodes[i] < 0 {
			after, _ := slices.BinarySearch(p.Offsets, int32(i+1))
			return fmt.Errorf("element %d names GRID %d, which the deck does not have", p.CellIDs[after-1], id)
		}
	}
	return nil
}
