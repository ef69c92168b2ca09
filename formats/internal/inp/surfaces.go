package inp

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/codec/abaqus"
)

// surfaces reads *SURFACE, and adds a facet cell for each face that it names.
type surfaces struct {
	*assembler
	facets *assemble.Facets
	// elements is the number of cells before any facet.
	elements int
	// outer gathers the elements of a card whose faces on the outside of the mesh are meant.
	outer []int32
	// free lists the facets on the outside, by element. It is nil until a card asks for some.
	free map[int32][]adjacency.Facet
}

func newSurfaces(a *assembler) *surfaces {
	return &surfaces{assembler: a, facets: assemble.NewFacets(a.m), elements: a.m.NumCells()}
}

func (f *surfaces) read(b *body, c *card) error {
	name, kind := c.parameters["NAME"], key(c.parameters["TYPE"])
	switch {
	case name == "":
		return c.errorf("%s needs NAME=", c.title)
	case c.has("COMBINE"):
		return f.combine(b, c)
	case c.has("CROP") || kind != "" && kind != "ELEMENT" && kind != "NODE":
		f.unread.add("surfaces that are neither faces nor nodes are left out", bare(name))
		return nil
	}
	of, s := elementSet, (*set)(nil)
	if kind == "NODE" {
		of, s = nodeSet, b.open(nodeSurface, name)
	} else {
		s = b.open(faceSurface, name)
	}
	for line, fields := range c.lines() {
		members := f.lookUp(s, of, string(fields[0]), f.within(b, of), b)
		if len(fields[0]) == 0 && of == elementSet { // No set at all stands for the whole model.
			members = assemble.Range(0, f.elements)
		}
		err := f.spend(len(members))
		switch {
		case err != nil:
			return line.errorf("%w", err)
		case of == nodeSet:
			s.members = append(s.members, members...)
		case len(fields) == 1:
			err = f.addFaces(s, line, members, "")
		default:
			err = f.addFaces(s, line, members, key(string(fields[1])))
		}
		if err != nil {
			return err
		}
	}
	f.addOuter(s)
	return nil
}

// addFaces adds one face of each of some elements. Without a face's name it leaves them to addOuter.
func (f *surfaces) addFaces(s *set, line span, cells []int32, face string) error {
	if face == "INTERIOR" || face == "FEATURE" {
		f.unread.add("inner faces and feature edges are left out of the surfaces", s.title)
		return nil
	}
	for _, c := range cells {
		kind, sides := f.kinds[f.m.Entities[c]], abaqus.Sides(f.m.Types[c])
		side, ok := sideOf(kind, face)
		switch {
		case !ok || side > len(sides):
			return line.errorf("element %d, a %v, has no face %.20q", f.m.CellIDs[c], f.m.Types[c], face)
		case side > 0:
			s.members = append(s.members, f.facets.Cell(adjacency.Facet{Cell: c, Index: sides[side-1]}))
		case side == outside:
			f.outer = append(f.outer, c)
		default:
			s.members = append(s.members, c)
			s.backs = s.backs || side == back
		}
	}
	return nil
}

func (f *surfaces) addOuter(s *set) {
	if f.outer != nil && f.free == nil {
		f.free = map[int32][]adjacency.Facet{}
		for dim := 1; dim <= 3; dim++ {
			elements := adjacency.OfDimension(f.m, assemble.Range(0, f.elements), dim)
			for _, side := range adjacency.New(f.m, dim, elements).FreeFacets() {
				f.free[side.Cell] = append(f.free[side.Cell], side)
			}
		}
	}
	for _, c := range assemble.Set(f.outer) {
		for _, side := range f.free[c] {
			s.members = append(s.members, f.facets.Cell(side))
		}
	}
	f.outer = nil
}

// Besides its sides 1, 2, …, a surface may name the element itself, from either side, or all its outer sides.
const (
	front = -iota
	back
	outside
)

// sideOf reads the name of a face. CalculiX also numbers the front and the back of a shell, before its edges.
func sideOf(kind abaqus.Kind, face string) (side int, ok bool) {
	word := strings.TrimRight(face, "0123456789")
	n, _ := strconv.Atoi(face[len(word):])
	bulky := kind == abaqus.Solid || kind == abaqus.Plane
	switch {
	case face == "" && bulky, face == "EDGE":
		return outside, true
	case face == "", face == "SPOS", face == "SP", word == "S" && kind == abaqus.Beam:
		return front, kind != abaqus.Solid
	case face == "SNEG", face == "SN", face == "S1" && kind == abaqus.Shell:
		return back, kind != abaqus.Solid
	case word == "S" && kind == abaqus.Shell:
		return n - 2, n >= 2
	case word == "S", word == "E" && kind != abaqus.Solid, word == "END" && kind == abaqus.Beam:
		return n, n >= 1
	}
	return 0, false
}

// combine reads a surface that is the union, the intersection or the difference of others.
func (f *surfaces) combine(b *body, c *card) error {
	how, name := key(c.parameters["COMBINE"]), c.parameters["NAME"]
	if !slices.Contains([]string{"UNION", "INTERSECTION", "DIFFERENCE"}, how) {
		return c.errorf("COMBINE is %.20q, not UNION, INTERSECTION or DIFFERENCE", how)
	}
	var s *set
	var members []int32
	for line, fields := range c.lines() {
		for _, field := range fields {
			leading := s == nil
			if leading && b.named[setKey{nodeSurface, key(string(field))}] != nil {
				s = b.open(nodeSurface, name)
			} else if leading {
				s = b.open(faceSurface, name)
			}
			other := f.lookUp(s, s.kind, string(field), b, b)
			if err := f.spend(len(members) + len(other)); err != nil {
				return line.errorf("%w", err)
			}
			if leading || how == "UNION" {
				members = append(members, other...)
				continue
			}
			members = slices.DeleteFunc(members, func(member int32) bool {
				_, shared := slices.BinarySearch(other, member)
				return shared == (how == "DIFFERENCE")
			})
		}
	}
	if s != nil {
		s.members = append(s.members, members...)
	}
	return nil
}
