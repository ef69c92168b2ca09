package simplicial

import (
	"fmt"
	"math/bits"
)

// Subcomplex returns the inclusion into x of the smallest subcomplex that holds
// the k-simplices whose indices are in simplices[k]. Its simplices, vertices
// included, are numbered in the order that they have in x.
func (x *Complex) Subcomplex(simplices [][]int32) (*Map, error) {
	if !x.made() {
		return nil, errNoComplex
	}
	kept := make([]subset, x.Dim()+1)
	for k := range kept {
		kept[k].words = make([]uint64, x.Len(k)/64+1)
	}
	dim := 0
	for k, indices := range simplices {
		for _, i := range indices {
			if i < 0 || int(i) >= x.Len(k) {
				return nil, fmt.Errorf("there is no %d-simplex number %d: the complex has %d", k, i, x.Len(k))
			}
			kept[k].add(i)
			dim = k
		}
	}
	f := &Map{&Complex{make([]level, dim+1)}, x, make([][]int32, dim+1)}
	for k := dim; k > 0; k-- {
		f.images[k] = kept[k].members()
		for _, i := range f.images[k] {
			for _, facet := range x.levels[k].facets[int(i)*(k+1):][:k+1] {
				kept[k-1].add(facet)
			}
		}
	}
	f.images[0] = kept[0].members()

	// Renumbering keeps the rows sorted, so the tables need only be filtered.
	for k, images := range f.images {
		sub := &f.source.levels[k]
		sub.rows = kept[0].renumber(x.levels[k].rows, k+1, images)
		if k > 0 {
			sub.facets = kept[k-1].renumber(x.levels[k].facets, k+1, images)
		}
		sub.start = make([]int32, len(f.images[0])+1)
		for i := range images {
			sub.start[sub.rows[i*(k+1)]+1]++
		}
		for v := range f.images[0] {
			sub.start[v+1] += sub.start[v]
		}
	}
	return f, nil
}

// A subset is a set of indices, one bit each, that knows the rank of every member.
type subset struct {
	words  []uint64
	before []int32 // the number of members in earlier words
}

func (s *subset) add(i int32) { s.words[i/64] |= 1 << (i % 64) }

// members lists the set in order, and fixes the ranks.
func (s *subset) members() (list []int32) {
	s.before = make([]int32, len(s.words))
	for w, word := range s.words {
		s.before[w] = int32(len(list))
		for ; word != 0; word &= word - 1 {
			list = append(list, int32(64*w+bits.TrailingZeros64(word)))
		}
	}
	return list
}

// renumber returns the chosen rows of a table of members, with each replaced by its rank.
func (s *subset) renumber(table []int32, width int, rows []int32) []int32 {
	out := make([]int32, 0, len(rows)*width)
	for _, row := range rows {
		for _, i := range table[int(row)*width:][:width] {
			out = append(out, s.before[i/64]+int32(bits.OnesCount64(s.words[i/64]&(1<<(i%64)-1))))
		}
	}
	return out
}
