package cohomology

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/internal/linalg"
)

// maxDense bounds m·n·min(m, n), the cost of the singular values of an m×n block.
const maxDense = 1 << 26

// decide finds the rank of the columns that have no safe pivot, and gives them as many pivots.
func (e *echelon[T]) decide(ctx context.Context, columns []int32) error {
	blocks, err := e.blocks(slices.DeleteFunc(columns, func(j int32) bool { return len(e.columns[j]) == 0 }))
	if err != nil {
		return err
	}
	for _, block := range blocks {
		sigma := e.singularValues(block)
		// Complete pivoting picks the pivots. In a block too large for singular values, it stands in for them.
		for rank := 0; len(block) > 0 && (sigma == nil || rank < len(sigma)); rank++ {
			p := e.largest(block...)
			size := linalg.Abs(p.value)
			if sigma != nil {
				size = sigma[rank]
			}
			if !e.judge(size) || p.value == 0 {
				break
			}
			e.promote(p)
			block = slices.DeleteFunc(block, func(j int32) bool { return j == p.column })
			if err := e.clearRow(ctx, p.row, block); err != nil {
				return err
			}
		}
	}
	return nil
}

// clearRow reduces those of the columns that have an entry in the row of a new pivot.
func (e *echelon[T]) clearRow(ctx context.Context, row int32, columns []int32) error {
	for _, j := range columns {
		if slices.ContainsFunc(e.columns[j], func(a entry[T]) bool { return a.row == row }) {
			if err := e.reduce(ctx, j); err != nil {
				return err
			}
		}
	}
	return nil
}

// blocks parts columns into sets that have no row in common.
func (e *echelon[T]) blocks(columns []int32) ([][]int32, error) {
	var links []int32
	last := make([]int32, e.rows)
	for i, j := range columns {
		for _, a := range e.columns[j] {
			if last[a.row] > 0 {
				links = append(links, last[a.row]-1, int32(i))
			}
			last[a.row] = int32(i + 1)
		}
	}
	graph, _, err := simplicial.New(len(columns), [][]int32{nil, links})
	if err != nil {
		return nil, err
	}
	component, count := topology.Components(graph)
	blocks := make([][]int32, count)
	for i, c := range component {
		blocks[c] = append(blocks[c], columns[i])
	}
	return blocks, nil
}

// singularValues returns those of some columns in decreasing order, or nil if they cost too much.
func (e *echelon[T]) singularValues(columns []int32) []float64 {
	var rows []int32
	for _, j := range columns {
		for _, a := range e.columns[j] {
			rows = append(rows, a.row)
		}
	}
	slices.Sort(rows)
	rows = slices.Compact(rows)
	m, n := len(rows), len(columns)
	if m*n > maxDense/min(m, n) {
		return nil
	}
	dense := make([]T, m*n)
	for c, j := range columns {
		for _, a := range e.columns[j] {
			i, _ := slices.BinarySearch(rows, a.row)
			dense[i*n+c] = a.value
		}
	}
	var svd mat.SVD
	if !svd.Factorize(linalg.Realify(m, n, dense), mat.SVDNone) {
		return nil
	}
	// As a real matrix, a complex one has each singular value twice.
	all, sigma := svd.Values(nil), make([]float64, min(m, n))
	for i := range sigma {
		sigma[i] = all[i*len(all)/len(sigma)]
	}
	return sigma
}
