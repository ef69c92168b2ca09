package probe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/internal/sample"
	"github.com/dvb/dvb/workflow/internal/parts"
	"github.com/dvb/dvb/workflow/internal/totals"
)

// A share is what one part has of a step: the nodes that it counts, or the points that it has a place for.
type share struct {
	Step
	Points []int32
	// Groups lists those that the part knows.
	Groups []string
}

// RunParts is [Run] for the one mesh of a survey. All processes but one get [parts.ErrLeftToAnother].
func RunParts(ctx context.Context, survey parts.Survey, r Request) (*Table, error) {
	survey.Options.EveryStep = true
	levels, err := parts.Gather(ctx, survey, func(p parts.Part) (share, error) {
		return r.shareOf(ctx, p, survey.Options.Groups)
	})
	if err != nil {
		return nil, err
	}
	t, path := &Table{Request: r, Inputs: levels[0].Inputs}, survey.Patterns[0]
	for _, step := range levels[0].Steps {
		whole, err := r.merge(step.Values, survey.Options.Groups)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		whole.Time = step.Time
		t.Steps = append(t.Steps, whole)
	}
	return t, t.review(path, survey.Options)
}

func (r *Request) shareOf(ctx context.Context, p parts.Part, groups []string) (s share, err error) {
	f, err := p.Alone()
	if err != nil {
		return s, err
	}
	var nodes []*symbolic.Node
	if nodes, s.Columns, err = r.parse(f); err != nil {
		return s, err
	}
	if len(groups) > 0 || measure.Reads(nodes, sample.ReadsNeighbours) || measure.Reads(nodes, measure.IsOriented) {
		if f, err = p.Surrounded(); err != nil {
			return s, err
		}
	}
	var present []string
	if present, s.Groups = totals.Present(f.Mesh, groups); len(groups) > 0 && len(present) == 0 {
		return s, nil
	}
	if s.Step, err = r.answer(ctx, f, present); err != nil || r.Points == nil {
		return s, err
	}
	for i, places := range s.Places {
		if places > 0 {
			s.Points = append(s.Points, int32(i))
		}
	}
	s.Probes = pick(&s.Probes, len(nodes), s.Points)
	return s, nil
}

func pick(p *measure.Probes, width int, points []int32) measure.Probes {
	return measure.Probes{
		Rows: submesh.Rows(p.Rows, width, points), Gaps: submesh.Rows(p.Gaps, 1, points),
		Places: submesh.Rows(p.Places, 1, points),
	}
}

// merge joins the shares of a step. Nodes come by id if every part has ids, and else part by part.
func (r *Request) merge(shares []share, groups []string) (whole Step, err error) {
	if len(shares) == 0 {
		return whole, errors.New("no part has a cell")
	}
	whole.Columns = shares[0].Columns
	last := whole.Columns[len(whole.Columns)-1]
	width, n := last.end(), len(r.Points)
	whole.Rows, whole.Gaps = slices.Repeat([]float64{math.NaN()}, n*width), slices.Repeat([]float64{math.Inf(1)}, n)
	whole.Places = make([]int32, n)
	var known [][]string
	for _, s := range shares {
		if !slices.EqualFunc(s.Columns, whole.Columns, Column.isLike) {
			return whole, errors.New("a formula has more components in one part than in another")
		}
		known = append(known, s.Groups)
		for j, i := range s.Points {
			whole.Join(int(i), &s.Probes, j)
		}
		if r.Points == nil {
			whole.Nodes, whole.IDs = append(whole.Nodes, s.Nodes...), append(whole.IDs, s.IDs...)
			whole.Rows, whole.Gaps = append(whole.Rows, s.Rows...), append(whole.Gaps, s.Gaps...)
			whole.Places = append(whole.Places, s.Places...)
		}
	}
	if len(whole.IDs) != len(whole.Nodes) {
		whole.IDs = nil
	}
	if whole.IDs != nil {
		order := make([]int32, len(whole.IDs))
		for i := range order {
			order[i] = int32(i)
		}
		slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(whole.IDs[a], whole.IDs[b]) })
		whole.Nodes, whole.IDs = submesh.Rows(whole.Nodes, 1, order), submesh.Rows(whole.IDs, 1, order)
		whole.Probes = pick(&whole.Probes, width, order)
	}
	return whole, totals.CheckGroups(groups, known...)
}

// end returns the place in a row after the column.
func (c Column) end() int {
	if c.Complex {
		return c.Start + 2*c.Len
	}
	return c.Start + c.Len
}

func (c Column) isLike(other Column) bool { return c.Len == other.Len && c.Complex == other.Complex }
