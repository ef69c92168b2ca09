package check

import (
	"context"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg/draw"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/progress"
	"github.com/dvb/dvb/operators"
)

// An identity involves one simplex at a time, so the complex is tested in pieces.
// These bounds fix the memory of a piece and the time of a run.
const (
	pieceEntries = 1 << 21 // about the numbers in one Hom cochain of every degree
	maxPieces    = 256
	maxDim       = 6 // a k-simplex has 2^(k+1) − 1 faces
	maxPatchDim  = 4 // and (k+1)! pieces in its subdivision
)

// testIdentities fills in r.Identities and r.OK.
func testIdentities[T bundle.Number](ctx context.Context, r *Report, e *bundle.Bundle[T], ops calculus[T]) error {
	x, entries := e.Complex(), e.Rank()*e.Rank()+8
	all := skeletonOf(x, maxDim)
	size := max(1, pieceEntries/(entries<<(all.dim()+1)))
	pieces := par.Chunks(all.count, size)
	tested := min(pieces, maxPieces, 3*maxPieces/e.Rank()) // a product costs r operations an entry
	if x.Dim() > maxDim {
		r.note("the identities were tested on simplices up to dimension %d", maxDim)
	}
	if tested < pieces {
		r.note("the identities were tested on an evenly spread %.2g%% of the complex",
			100*float64(tested)/float64(pieces))
	}

	meter := progress.Start(ctx, "identities", tested+1)
	defer meter.Done()
	laws, results := directLaws[T](), make([][]Identity, tested)
	err := par.For(ctx, tested, 1, func(i, _ int) error {
		piece := restrict(e, all, i*pieces/tested*size, size)
		results[i] = evaluate(ctx, laws, newDirect(newTrial(piece, ops, draw.New(r.Seed+1+uint64(i)))))
		meter.Add(1)
		return nil
	})
	if err != nil {
		return err
	}
	record(r, laws, results...)

	patch, patchLaws := choosePatch(r, e, entries), subdividedLaws[T]()
	record(r, patchLaws, evaluate(ctx, patchLaws, newSubdivided(newTrial(patch, ops, draw.New(r.Seed)))))
	meter.Add(1)
	return ctx.Err()
}

// choosePatch returns as much of e as can be subdivided, and notes what that leaves out.
func choosePatch[T bundle.Number](r *Report, e *bundle.Bundle[T], entries int) *bundle.Bundle[T] {
	all, size := skeletonOf(e.Complex(), maxPatchDim), pieceEntries/(8*entries)
	for k := range all.dim() + 1 {
		size /= k + 1
	}
	size = max(size, 1)
	patch := restrict(e, all, 0, size)
	if k := all.dim(); size < all.count || k < e.Complex().Dim() {
		r.note("naturality and the coarse identities were tested on the subdivision of a patch: "+
			"%d of the %d simplices of dimension %d",
			patch.Complex().Len(k), e.Complex().Len(k), k)
	}
	return patch
}

// A skeleton lists, by dimension, the maximal simplices of a complex cut off at some dimension.
type skeleton struct {
	maximal [][]int32
	count   int
}

func (s skeleton) dim() int { return len(s.maximal) - 1 }

func skeletonOf(x *simplicial.Complex, dim int) skeleton {
	s := skeleton{maximal: make([][]int32, min(dim, x.Dim())+1)}
	for k := range s.maximal {
		isFacet := make([]bool, x.Len(k))
		if k < s.dim() {
			for _, facet := range x.Facets(k + 1) {
				isFacet[facet] = true
			}
		}
		for i, covered := range isFacet {
			if !covered {
				s.maximal[k] = append(s.maximal[k], int32(i))
			}
		}
		s.count += len(s.maximal[k])
	}
	return s
}

// restrict returns e on a run of the maximal simplices of s, counted from the highest dimension down.
func restrict[T bundle.Number](e *bundle.Bundle[T], s skeleton, first, count int) *bundle.Bundle[T] {
	chosen := make([][]int32, len(s.maximal))
	for k := s.dim(); k >= 0; k-- {
		n := len(s.maximal[k])
		chosen[k] = s.maximal[k][min(max(first, 0), n):min(max(first+count, 0), n)]
		first -= n
	}
	return sure(operators.NewPullback(sure(e.Complex().Subcomplex(chosen)), e)).Bundle()
}

// record adds to r the worst result of each law over the pieces.
func record[S any](r *Report, laws []law[S], pieces ...[]Identity) {
	for i, l := range laws {
		worst := Identity{Name: l.name, Formula: l.formula, Vacuous: true}
		for _, results := range pieces {
			worst.Residual = max(worst.Residual, results[i].Residual)
			worst.Vacuous = worst.Vacuous && results[i].Vacuous
		}
		worst.OK = worst.Residual <= MaxResidual
		r.Identities, r.OK = append(r.Identities, worst), r.OK && worst.OK
	}
}
