package inp

import (
	"fmt"
	"slices"
	"sort"

	"github.com/dvb/dvb/internal/codec/abaqus"
	"github.com/dvb/dvb/internal/codec/deck"
)

// writeSurfaces writes the side sets, and the fronts of each set of shells, whose names in the file are elementSets.
func (w *writer) writeSurfaces(elementSets []string) error {
	if w.Dimension() < 2 { // The ends of lines make no surface in CalculiX, and the node set serves for them.
		return nil
	}
	legal, names := w.legalNames(w.SideSets)
	isSolid := func(c int32) bool { return !w.isShell(c) }
	fronts := map[string]bool{}
	for i, s := range w.ElementSets {
		fronts[elementSets[i]] = len(s.Members) > 0 && !slices.ContainsFunc(s.Members, isSolid)
	}
	for i, s := range w.SideSets {
		fmt.Fprintf(w.out, "*SURFACE, NAME=%s, TYPE=ELEMENT\n", legal[i])
		if fronts[legal[i]] {
			fmt.Fprintf(w.out, "%s,SPOS\n", legal[i])
			fronts[legal[i]] = false
		}
		if err := w.writeSides(s.Members); err != nil {
			return err
		}
	}
	for _, set := range elementSets {
		if fronts[set] {
			fmt.Fprintf(w.out, "*SURFACE, NAME=%s, TYPE=ELEMENT\n%s,SPOS\n", names.Fit(set), set)
		}
	}
	return nil
}

func (w *writer) writeSides(facets []int32) error {
	onShell := func(c int32) bool { return w.isShell(w.Side(c).Cell) }
	if !w.forAbaqus && slices.ContainsFunc(facets, onShell) {
		w.notes.Addf("the edges of shells are named as CalculiX names them; for Abaqus, set Options.Solver to abaqus")
	}
	return deck.Rows(w.ctx, w.out, len(facets), func(b []byte, lo, hi int) []byte {
		for _, c := range facets[lo:hi] {
			side := w.Side(c)
			letter, number := byte('S'), 1+slices.Index(abaqus.Sides(w.Types[side.Cell]), side.Index)
			switch {
			case !w.isShell(side.Cell):
			case w.forAbaqus:
				letter = 'E'
			default: // CalculiX counts the back and the front of a shell before its edges.
				number += 2
			}
			b = append(deck.AppendInt(b, w.elementID(side.Cell)), ',', letter, '0'+byte(number), '\n')
		}
		return b
	})
}

func (w *writer) isShell(c int32) bool {
	i := int(w.position[c])
	return w.runs[sort.Search(len(w.runs), func(r int) bool { return i < w.runs[r].hi })].shell
}
