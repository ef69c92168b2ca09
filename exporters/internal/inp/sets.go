package inp

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/exporters/internal/model"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/huge"
)

// legalNames returns the names that some sets of one kind get. They have only letters, digits, _ and -, so none can
// end a parameter or start a line.
func (w *writer) legalNames(sets []model.Set) (legal []string, names *deck.Names) {
	// CalculiX adds a letter to a name, and keeps 80.
	names = &deck.Names{Longest: 79, FoldCase: true, LetterFirst: true}
	names.Legal = func(r rune) bool { return deck.Word(r) || r == '-' }
	for _, s := range sets {
		names.Reserve(s.Name)
	}
	for _, s := range sets {
		legal = append(legal, w.notes.Renamed("group", s.Name, names.Fit(s.Name)))
	}
	return legal, names
}

func (w *writer) writeSets() error {
	w.position = huge.Make[int32](w.NumCells())
	for i, c := range w.Elements {
		w.position[c] = int32(i)
	}
	sets := w.ElementSets
	legal, names := w.legalNames(sets)
	if !w.covers(sets) { // A section is given to a set, so each element needs one.
		sets, legal = append(slices.Clip(sets), model.Set{Members: w.Elements}), append(legal, names.Fit("EALL"))
	}
	for i, s := range sets {
		if err := w.writeSet("ELSET", legal[i], s.Members, w.elementID); err != nil {
			return err
		}
	}
	elementSets := legal
	legal, _ = w.legalNames(w.NodeSets)
	for i, s := range w.NodeSets {
		if err := w.writeSet("NSET", legal[i], s.Members, func(p int32) int64 { return w.nodeIDs[p] }); err != nil {
			return err
		}
	}
	return w.writeSurfaces(elementSets)
}

func (w *writer) elementID(c int32) int64 { return w.elementIDs[w.position[c]] }

func (w *writer) covers(sets []model.Set) bool {
	if len(sets) == 0 {
		return len(w.Elements) == 0
	}
	inSome := make([]bool, w.NumCells())
	for _, s := range sets {
		for _, c := range s.Members {
			inSome[c] = true
		}
	}
	return !slices.ContainsFunc(w.Elements, func(c int32) bool { return !inSome[c] })
}

func (w *writer) writeSet(keyword, name string, members []int32, id func(int32) int64) error {
	countsUp := len(members) > 2
	for i := 1; i < len(members) && countsUp; i++ {
		countsUp = id(members[i]) == id(members[0])+int64(i)
	}
	if countsUp {
		first := id(members[0])
		fmt.Fprintf(w.out, "*%s, %[1]s=%s, GENERATE\n%d,%d,1\n", keyword, name, first, first+int64(len(members))-1)
		return nil
	}
	fmt.Fprintf(w.out, "*%s, %[1]s=%s\n", keyword, name)
	return deck.Rows(w.ctx, w.out, len(members), func(b []byte, lo, hi int) []byte {
		for i := lo; i < hi; i++ {
			b = deck.AppendInt(b, id(members[i]))
			if (i+1)%w.perLine == 0 || i+1 == len(members) {
				b = append(b, '\n')
			} else {
				b = append(b, ',')
			}
		}
		return b
	})
}
