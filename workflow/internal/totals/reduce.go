package totals

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

// The totals that are no integrals.
const (
	plainSum = "sum"
	least    = "min"
	greatest = "max"
)

// reduction splits a total sum(f), min(f) or max(f) into its function and f. For any other, how is empty.
func reduction(d results.Definition) (how string, inner results.Definition) {
	tree, err := syntax.Parse(d.Text)
	if err != nil {
		return "", d
	}
	name, args, ok := syntax.Call(tree)
	if !ok || len(args) != 1 || !slices.Contains([]string{plainSum, least, greatest}, name) {
		return "", d
	}
	// What is left keeps its brackets, and its columns for a message.
	d.Text = strings.Replace(d.Text, name, strings.Repeat(" ", len(name)), 1)
	return name, d
}

// ofReduction takes sum(f), min(f) or max(f).
func (r *request) ofReduction(how string, inner results.Definition) error {
	if r.NeedsOutput(inner.Text) {
		return r.ofArrays(nil)
	}
	f, err := r.Spec.Parse(inner)
	if err != nil {
		return err
	}
	nodes := f.Nodes()
	r.sum.Reduction = how
	if how != plainSum && (len(f.Shape) > 0 || f.Complex) {
		return r.fail(fmt.Errorf("%s takes a real number, such as norm(u) or u[0]", how))
	}
	if err := r.chooseFor(nodes); err != nil {
		return err
	}
	if how != plainSum {
		return r.ofExtreme(nodes[0])
	}
	var rows []float64
	if measure.OnlyPoints(r.region.Mesh, nodes) {
		rows, err = r.onNodes(nodes)
	} else {
		rows, err = r.onCells(nodes)
	}
	if err != nil {
		return r.fail(err)
	}
	sums, count := measure.SumRows(rows, len(nodes))
	if left := len(rows)/len(nodes) - count; count == 0 && left > 0 && !r.isPart {
		return r.fail(errors.New("it has no finite value in " + r.describeGroup()))
	} else if left > 0 {
		r.Tell(r.Where + " leaves out the nodes or cells where it has no finite value")
	}
	r.sum.Size, r.sum.Values = float64(count), joined(sums, f.Complex)
	r.sum.Shape, r.sum.Complex = f.Shape, f.Complex
	return nil
}

// onNodes returns a row for each node of the groups.
func (r *request) onNodes(nodes []*symbolic.Node) (rows []float64, err error) {
	m, _ := adjacency.WithGroups(r.Mesh, r.groups...)
	points, err := pipeline.Nodes(m, r.groups...)
	if err != nil {
		return nil, err
	}
	r.sum.Dim = 0
	all, err := measure.AtPoints(r.ctx, m, nodes)
	for i := 0; i < len(points) && err == nil; i++ {
		rows = append(rows, all[int(points[i])*len(nodes):][:len(nodes)]...)
	}
	return rows, err
}

// onCells returns a row of means for each cell of the region.
func (r *request) onCells(nodes []*symbolic.Node) (rows []float64, err error) {
	opt := measure.Options{Tolerance: r.Tolerance(), Gaps: true, Cells: true}
	integrals, err := measure.Integrate(r.ctx, r.region, nodes, opt)
	for i := 0; i < len(r.region.Cells) && err == nil; i++ {
		size, values := integrals.On(i)
		for _, value := range values {
			rows = append(rows, value/size)
		}
	}
	return rows, err
}

func (r *request) ofExtreme(node *symbolic.Node) error {
	region, nodes, stretch := r.throughMap([]*symbolic.Node{node})
	_, size, err := r.integrate(region, []*symbolic.Node{stretch})
	if err != nil {
		return err
	}
	r.sum.Size = size[0]
	if err := r.findPeaks(region, nodes[0]); err != nil {
		return err
	}
	r.sum.takeExtreme()
	if !r.isPart {
		return r.fail(r.sum.checkExtreme())
	}
	return nil
}

// findPeaks finds the extremes of an expression, on the region as [request.throughMap] gives it.
func (r *request) findPeaks(region *adjacency.Region, node *symbolic.Node) error {
	var position []*symbolic.Node
	for i := 0; i < len(r.Spec.Map) && region != r.region; i++ {
		position = append(position, symbolic.Formula(r.Spec.Map[i]).Value().Re)
	}
	cells, all, err := measure.Extremes(r.ctx, region, node)
	if err != nil {
		return r.fail(err)
	}
	peaks, err := measure.PeaksOf(region, node, position, cells, all)
	r.sum.Range = &peaks
	return r.fail(err)
}

// takeExtreme sets the value of min(f) or max(f) from the range.
func (s *Sum) takeExtreme() {
	switch s.Reduction {
	case least:
		s.Values = []complex128{complex(s.Range.Min, 0)}
	case greatest:
		s.Values = []complex128{complex(s.Range.Max, 0)}
	}
}

func (s *Sum) checkExtreme() error {
	if s.Reduction != "" && s.Range != nil && math.IsInf(real(s.Values[0]), 0) {
		return errors.New("it has no finite value")
	}
	return nil
}
