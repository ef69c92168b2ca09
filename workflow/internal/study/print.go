package study

import (
	"fmt"
	"io"
	"strings"

	"github.com/dvb/dvb/workflow/internal/results"
)

// Print writes a table and a verdict for each field, quantity and result. Columns are separated by tabs.
func (r *Report) Print(w io.Writer) {
	gap := ""
	heading := func(name, meaning string) {
		fmt.Fprint(w, gap, name)
		if meaning != name {
			fmt.Fprint(w, " = ", meaning)
		}
		fmt.Fprintln(w)
		gap = "\n"
	}
	for _, name := range r.FieldNames {
		if f := r.Fields[name]; f.isReferred {
			heading(name+" against "+f.Exact, name+" against "+f.Exact)
		} else {
			heading(name, f.Exact)
		}
		r.Fields[name].print(w, name)
	}
	for _, name := range r.QuantityNames {
		heading(name, r.Quantities[name].Expression)
		r.Quantities[name].print(w, name)
	}
	for _, name := range r.Names {
		result := r.Results[name]
		heading(name, result.Expression)
		fmt.Fprint(w, "  cells\th\trms error\tmax error\torder\n")
		for i, h := range result.H {
			order := orderText(result.H, result.RMS, i, result.Exact)
			fmt.Fprintf(w, "  %d\t%.4g\t%.3e\t%.3e\t%s\n", r.Cells[i], h, result.RMS[i], result.Max[i], order)
		}
		fmt.Fprintf(w, "  %s %s.\n", name, result.verdict(r.Scheme))
	}
}

func orderText(h, errors []float64, level int, exact bool) string {
	switch {
	case exact:
		return "exact"
	case level == 0:
		return "-"
	}
	return fmt.Sprintf("%.2f", orderBetween(h, errors, level))
}

func (f *Field) print(w io.Writer, name string) {
	fmt.Fprint(w, "  cells\th\tL2 error\torder\tH1 error\torder\tmax error\torder\n")
	for i, h := range f.H {
		fmt.Fprintf(w, "  %d\t%.4g", f.Cells[i], h)
		fmt.Fprintf(w, "\t%.3e\t%s", f.L2[i], orderText(f.H, f.L2, i, f.L2Order == nil))
		fmt.Fprintf(w, "\t%.3e\t%s", f.H1[i], orderText(f.H, f.H1, i, f.H1Order == nil))
		fmt.Fprintf(w, "\t%.3e\t%s\n", f.Max[i], orderText(f.H, f.Max, i, f.MaxOrder == nil))
	}
	fmt.Fprintf(w, "  %s %s.\n", name, f.verdict(name))
}

func (f *Field) verdict(name string) string {
	e := f.last
	switch {
	case f.L2Order == nil:
		return "is exact: its error is that of rounding alone"
	case e.Single && e.L2 < 1e-13*e.Bulk:
		return "has single precision, and its error is that of rounding"
	case *f.L2Order < convergent && e.Offset > e.L2/2:
		return "does not converge, but most of its error is a constant; " +
			"Options.UpToConstant " + name + " takes that off"
	case *f.L2Order < convergent && f.isReferred:
		return "does not converge to the reference"
	case *f.L2Order < convergent:
		return "does not converge to this formula"
	case e.OnCells:
		return fmt.Sprintf("converges at order %.2f in L2. It is constant in each cell, so H1 says nothing", *f.L2Order)
	case f.H1Order == nil:
		return fmt.Sprintf("converges at order %.2f in L2, and its gradient is exact", *f.L2Order)
	}
	return fmt.Sprintf("converges at order %.2f in L2, and %.2f in H1", *f.L2Order, *f.H1Order)
}

func (q *Quantity) print(w io.Writer, name string) {
	fmt.Fprint(w, "  cells\th\tvalue\n")
	for i, h := range q.H {
		fmt.Fprintf(w, "  %d\t%.4g\t%.10g\n", q.Cells[i], h, q.Values[i])
	}
	fmt.Fprintf(w, "  %s %s.\n", name, q.verdict())
}

func (q *Quantity) verdict() string {
	if q.Behaviour == TooFew {
		return "needs three levels to show an order"
	}
	r21, r32 := q.ratios()
	ratio := min(r21, r32)
	switch {
	case q.Behaviour == TooClose:
		return fmt.Sprintf("has levels that are too close to tell: h shrinks by only %.3g, where %g is advised",
			ratio, soundRatio)
	case q.Behaviour == Constant:
		return "is the same on the finest levels, to rounding"
	case q.Behaviour == Diverges:
		return "diverges: its changes do not shrink with h"
	case q.Order == nil:
		return "oscillates, and the swings do not shrink with h"
	}
	estimate := fmt.Sprintf("at order %.2f to %.8g", *q.Order, *q.Extrapolated)
	if q.GCI != nil {
		estimate += fmt.Sprintf(", with a grid convergence index of %.2g%%", 100**q.GCI)
	}
	switch {
	case q.Behaviour == Oscillates:
		return "oscillates, so add a level before you trust that it tends " + estimate
	case ratio < soundRatio:
		return fmt.Sprintf("converges %s. But h shrinks by only %.3g, where %g is advised", estimate, ratio, soundRatio)
	}
	return "converges " + estimate
}

func (r *Result) verdict(scheme results.Scheme) string {
	switch {
	case r.Exact:
		return "is exact: its error is that of integration alone"
	case r.Converges:
		return fmt.Sprintf("converges at order %.2f", *r.Order)
	}
	var others []string
	for _, other := range results.Schemes {
		if order, ok := r.Alternatives[other]; ok {
			others = append(others, fmt.Sprintf("Options.Scheme %s (order %.2f)", other, order))
		}
	}
	verdict := fmt.Sprintf("does not converge in the %s scheme", scheme)
	switch {
	case others != nil:
		return verdict + "; it converges with " + strings.Join(others, " and ")
	case r.isDD:
		return verdict + "; cup(F, a) equals d(d(a)), which converges with Options.Scheme alternated or coarse"
	}
	return verdict + ", nor in another that gives it a meaning"
}
