package cohomology

import (
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// A sparse matrix lists the entries of each column.
type sparse[T bundle.Number] struct {
	rows    int
	columns [][]entry[T]
}

type entry[T bundle.Number] struct {
	row   int32
	value T
	// size is that of the terms that were summed to give the value.
	size float64
}

// An echelon brings a matrix to column echelon form, which reveals its rank.
// Rows and columns are first scaled so that the greatest size in each is 1.
type echelon[T bundle.Number] struct {
	sparse[T]
	rowScale, columnScale []float64

	// Each pivot column is zero in the rows of the pivots before it.
	pivots []pivot[T]
	// pivotOf is one more than the position of each row's pivot, or 0.
	pivotOf []int32
	// steps lists the multiples of pivot columns that were subtracted from each column.
	steps [][]step[T]
	// bound marks the columns that have a pivot or were left out.
	bound []bool

	// Entries up to noise are discarded, and singular values up to threshold count as zero.
	noise, threshold float64
	verdict          *verdict

	// Scratch space for one column, and the number of entries written so far.
	dense   []T
	present []bool
	pending agenda
	written int
}

type pivot[T bundle.Number] struct {
	row, column int32
	value       T
}

type step[T bundle.Number] struct {
	column int32
	factor T
}

// A verdict has the least value that counted as nonzero, and the greatest that counted as zero.
type verdict struct{ kept, dropped float64 }

// newEchelon takes over a, scales it, and leaves out some columns.
func newEchelon[T bundle.Number](a *sparse[T], leaveOut []int32, noise, threshold float64, v *verdict) *echelon[T] {
	n := len(a.columns)
	e := &echelon[T]{
		sparse: *a, rowScale: make([]float64, a.rows), columnScale: make([]float64, n),
		pivotOf: make([]int32, a.rows), steps: make([][]step[T], n), bound: make([]bool, n),
		noise: noise, threshold: threshold, verdict: v,
		dense: make([]T, a.rows), present: make([]bool, a.rows), pending: newAgenda(a.rows),
	}
	e.equilibrate()
	for _, j := range leaveOut {
		e.columns[j], e.bound[j] = nil, true
	}
	return e
}

// equilibrate divides entry (i, j) by rowScale[i]·columnScale[j].
func (e *echelon[T]) equilibrate() {
	for _, column := range e.columns {
		for _, a := range column {
			e.rowScale[a.row] = max(e.rowScale[a.row], a.size)
		}
	}
	for j, column := range e.columns {
		for _, a := range column {
			e.columnScale[j] = max(e.columnScale[j], a.size/e.rowScale[a.row])
		}
		if e.columnScale[j] == 0 {
			e.columnScale[j] = 1
		}
		for i, a := range column {
			column[i].value /= linalg.From[T](e.rowScale[a.row] * e.columnScale[j])
		}
	}
}

const (
	// An entry of safePivot, once scaled, is as good a pivot as a block of d itself.
	safePivot = 0.25
	// maxWritten bounds the time and memory that elimination may take.
	maxWritten = 1 << 27
)

// factor eliminates with every safe pivot, and leaves the rest to singular values.
func (e *echelon[T]) factor(ctx context.Context) error {
	var doubtful []int32
	for j := range int32(len(e.columns)) {
		if len(e.columns[j]) == 0 {
			continue
		}
		if err := e.reduce(ctx, j); err != nil {
			return err
		}
		if p := e.largest(j); linalg.Abs(p.value) >= max(safePivot, e.threshold) {
			e.promote(p)
			e.judge(linalg.Abs(p.value))
		} else if p.value != 0 {
			doubtful = append(doubtful, j)
		}
	}
	for _, j := range doubtful {
		if err := e.reduce(ctx, j); err != nil {
			return err
		}
	}
	return e.decide(ctx, doubtful)
}

// reduce clears column j in the rows of all pivots.
func (e *echelon[T]) reduce(ctx context.Context, j int32) error {
	var rows []int32
	add := func(factor T, column []entry[T]) {
		for _, a := range column {
			e.dense[a.row] += factor * a.value
			if !e.present[a.row] {
				e.present[a.row], rows = true, append(rows, a.row)
				if p := e.pivotOf[a.row]; p > 0 {
					e.pending.add(int(p - 1))
				}
			}
		}
	}
	add(1, e.columns[j])
	for position := range e.pending.drain {
		if p := e.pivots[position]; !e.negligible(e.dense[p.row]) {
			factor := e.dense[p.row] / p.value
			e.steps[j] = append(e.steps[j], step[T]{p.column, factor})
			add(-factor, e.columns[p.column])
		}
	}
	e.columns[j] = e.columns[j][:0]
	for _, row := range rows {
		if e.pivotOf[row] == 0 && !e.negligible(e.dense[row]) {
			e.columns[j] = append(e.columns[j], entry[T]{row: row, value: e.dense[row]})
		}
		e.dense[row], e.present[row] = 0, false
	}
	e.written += len(rows)
	if e.written > maxWritten {
		return fmt.Errorf("the complex reduces only to a %d×%d matrix, whose elimination needs more than %d entries",
			e.rows, len(e.columns), maxWritten)
	}
	return ctx.Err()
}

// negligible reports whether an entry is within the noise, and records it if so.
func (e *echelon[T]) negligible(value T) bool {
	return linalg.Abs(value) <= e.noise && !e.judge(linalg.Abs(value))
}

// judge reports whether a singular value counts as nonzero, and records it.
func (e *echelon[T]) judge(sigma float64) bool {
	if sigma > e.threshold {
		e.verdict.kept = min(e.verdict.kept, sigma)
		return true
	}
	e.verdict.dropped = max(e.verdict.dropped, sigma)
	return false
}

// largest returns the greatest entry of some columns.
func (e *echelon[T]) largest(columns ...int32) (best pivot[T]) {
	for _, j := range columns {
		for _, a := range e.columns[j] {
			if linalg.Abs(a.value) > linalg.Abs(best.value) {
				best = pivot[T]{a.row, j, a.value}
			}
		}
	}
	return best
}

func (e *echelon[T]) promote(p pivot[T]) {
	e.pivots = append(e.pivots, p)
	e.pivotOf[p.row], e.bound[p.column] = int32(len(e.pivots)), true
}

func (e *echelon[T]) pivotRows() (rows []int32) {
	for _, p := range e.pivots {
		rows = append(rows, p.row)
	}
	return rows
}

func (e *echelon[T]) freeColumns() (columns []int32) {
	for j, bound := range e.bound {
		if !bound {
			columns = append(columns, int32(j))
		}
	}
	return columns
}

// kernel returns the x with Ax = 0 that is 1 in one free column and 0 in the others.
func (e *echelon[T]) kernel(free int32) []T {
	x := make([]T, len(e.columns))
	x[free] = linalg.From[T](e.columnScale[free])
	e.undoSteps(x, free)
	return e.original(x)
}

// solve returns an x for which Ax = b in the rows of the pivots. It destroys b.
func (e *echelon[T]) solve(b []T) []T {
	x := make([]T, len(e.columns))
	for _, p := range e.pivots {
		x[p.column] = b[p.row] / linalg.From[T](e.rowScale[p.row]) / p.value
		for _, a := range e.columns[p.column] {
			b[a.row] -= x[p.column] * a.value * linalg.From[T](e.rowScale[a.row])
		}
	}
	return e.original(x)
}

// original rewrites a combination of the pivot columns as one of the columns first given.
func (e *echelon[T]) original(x []T) []T {
	for _, p := range slices.Backward(e.pivots) {
		e.undoSteps(x, p.column)
	}
	for j, scale := range e.columnScale {
		x[j] /= linalg.From[T](scale)
	}
	return x
}

func (e *echelon[T]) undoSteps(x []T, j int32) {
	for _, s := range e.steps[j] {
		x[s.column] -= s.factor * x[j]
	}
}
