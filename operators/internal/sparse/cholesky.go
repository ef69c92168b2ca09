package sparse

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/operators/internal/simd"
)

const (
	// stepSize is the most unknowns that are eliminated together.
	stepSize = 32
	// lift scales the diagonal, so that rounding does not make a pivot of a definite matrix negative.
	lift = 1 + 0x1p-48
)

// A front is the part of the factor L that belongs to one node of the dissection.
type front struct {
	children []*front
	// rows lists the unknowns of the node, then those of its border.
	rows  []int32
	steps []step
}

// A step eliminates the next size unknowns of a front. Its columns of L are L₁ over L₂.
type step struct {
	size    int
	inverse simd.View // L₁⁻¹
	below   simd.View // L₂
	// negative lists the unknowns of the step whose pivots are negative.
	negative []int
}

// A schur is the upper triangle of the dense matrix that a front works in.
// Each row has room for a lane past its end.
type schur struct {
	simd.View
	buffer *[]float64
}

// A factoriser runs the multifrontal method.
type factoriser struct {
	*System
	*tree
	// buffers[k] lends those of 2^k numbers, so that a small front never holds a large one.
	buffers [bits.UintSize]sync.Pool
}

// factoriseWithin returns the factor of s, or [ErrTooLarge] if that has more than the given entries.
func factoriseWithin(ctx context.Context, s *System, entries int) (*Factor, error) {
	t, err := dissect(ctx, s, entries/(s.Block*s.Block))
	if err != nil {
		return nil, err
	}
	f := &factoriser{System: s, tree: t}
	root, _, err := f.front(ctx, t.node)
	if err != nil {
		return nil, err
	}
	return &Factor{root, root.widest()}, nil
}

// front factorises the subtree of n, and returns what that adds to the matrix on its border.
func (f *factoriser) front(ctx context.Context, n *node) (*front, schur, error) {
	out, updates := &front{children: make([]*front, len(n.children))}, make([]schur, len(n.children))
	err := n.fork(ctx, func(c int) (err error) {
		out.children[c], updates[c], err = f.front(ctx, n.children[c])
		return err
	})
	if err != nil {
		return nil, schur{}, err
	}
	out.rows = f.unknowns(n)
	size, own := len(out.rows), len(n.own)*f.Block
	a := f.newSchur(size)
	f.addEntries(a, n)
	for c, update := range updates {
		f.addUpdate(a, n, update, n.children[c].border)
		f.buffers[bits.Len(uint(cap(*update.buffer)-1))].Put(update.buffer)
	}
	for done := 0; done < own; done += stepSize {
		s, err := eliminate(ctx, a.View, min(stepSize, own-done), size-done)
		if err == nil && s.negative != nil && !f.Signed {
			err = ErrIndefinite
		}
		if err != nil {
			return nil, schur{}, err
		}
		out.steps, a.View = append(out.steps, s), a.From(s.size, s.size)
	}
	return out, a, nil
}

func (f *factoriser) unknowns(n *node) []int32 {
	rows := make([]int32, 0, (len(n.own)+len(n.border))*f.Block)
	add := func(v int32) {
		for c := range int32(f.Block) {
			rows = append(rows, v*int32(f.Block)+c)
		}
	}
	for _, v := range n.own {
		add(v)
	}
	for _, p := range n.border {
		add(f.order[p])
	}
	return rows
}

func (f *factoriser) newSchur(size int) schur {
	stride := simd.Pad(size) + simd.Width
	length := (size + 1) * stride
	class := bits.Len(uint(length - 1))
	buffer, ok := f.buffers[class].Get().(*[]float64)
	if ok {
		*buffer = (*buffer)[:length]
		clear(*buffer)
	} else {
		buffer = new(huge.Make[float64](1 << class)[:length])
	}
	return schur{simd.Rows(*buffer, stride), buffer}
}

// local returns the position in the front of n of the vertex at place p.
// It is negative if that is eliminated already.
func (n *node) local(p int32) int {
	if int(p) < n.end {
		return int(p) - n.end + len(n.own)
	}
	k, _ := slices.BinarySearch(n.border, p)
	return len(n.own) + k
}

// addEntries copies the rows of the matrix that n owns.
func (f *factoriser) addEntries(a schur, n *node) {
	b := f.Block
	for i, v := range n.own {
		index, _ := f.Matrix.Row(int(v) * b)
		for k := 0; k < len(index); k += b {
			j := n.local(f.place[int(index[k])/b])
			for c := 0; c < b && j >= i; c++ {
				_, values := f.Matrix.Row(int(v)*b + c)
				copy(a.From(i*b+c, j*b).Data, values[k:k+b])
			}
		}
		for c := i * b; c < (i+1)*b; c++ {
			a.From(c, c).Data[0] *= lift
		}
	}
}

// addUpdate adds what a child leaves on its border.
func (f *factoriser) addUpdate(a schur, n *node, update schur, border []int32) {
	to := make([]int, 0, 256)
	for _, p := range border {
		for c, first := 0, n.local(p)*f.Block; c < f.Block; c++ {
			to = append(to, first+c)
		}
	}
	for i := range to {
		row := a.From(to[i], 0).Data
		for j, value := range update.From(i, i).Data[:len(to)-i] {
			row[to[i+j]] += value
		}
	}
}

// eliminate takes the first size unknowns out of the matrix a of order n. With S the signs of the pivots,
//
//	A₁₁ = L₁SL₁ᵀ,  L₂ᵀ = SL₁⁻¹A₁₂,  A₂₂ ← A₂₂ − L₂SL₂ᵀ.
func eliminate(ctx context.Context, a simd.View, size, n int) (step, error) {
	rest := n - size
	width := simd.Pad(rest)
	data := make([]float64, size*(size+width))
	inverse, upper := simd.Rows(data, size), simd.Rows(data[size*size:], width)
	negative := invertFactor(size, inverse, a)
	simd.MulAdd(size, size, width, upper, 1, inverse, a.From(0, size))
	unsigned := upper
	if negative != nil {
		unsigned.Data = slices.Clone(upper.Data)
	}
	for _, i := range negative {
		linalg.Scale(upper.From(i, 0).Data[:width], -1)
	}
	const band = 16
	update := func(lo, hi int) error {
		for i := lo; i < hi; i += band {
			left, right := upper.From(0, i).T(), unsigned.From(0, i)
			simd.MulAdd(min(band, hi-i), size, width-i, a.From(size+i, size+i), -1, left, right)
		}
		return nil
	}
	s := step{size, inverse, upper.T(), negative}
	if rest < 32*band {
		return s, update(0, rest)
	}
	return s, par.For(ctx, rest, 4*band, update)
}

// invertFactor sets the zero matrix inverse to L⁻¹, where a = LSLᵀ, by row operations that spoil a.
// It lists the pivots that are not positive.
func invertFactor(n int, inverse, a simd.View) (negative []int) {
	for i := range n {
		row, pivot := inverse.From(i, 0).Data[:i+1], a.From(i, i).Data[:n-i]
		if pivot[0] == 0 {
			// Only rounding cancels exactly, and then any small number is as right.
			pivot[0] = -(lift - 1) * max(1, linalg.Norm(pivot))
		}
		if !(pivot[0] > 0) {
			negative = append(negative, i)
		}
		row[i] = 1
		for j := 1; j < len(pivot); j++ {
			factor := -pivot[j] / pivot[0]
			linalg.AddScaled(a.From(i+j, i+j).Data[:len(pivot)-j], factor, pivot[j:])
			linalg.AddScaled(inverse.From(i+j, 0).Data[:i+1], factor, row)
		}
		linalg.Scale(row, 1/math.Sqrt(math.Abs(pivot[0])))
	}
	return negative
}
