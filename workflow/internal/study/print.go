package study

import (
	"fmt"
	"io"
	"strings"

	"github.com/dvb/dvb/workflow/internal/results"
)

// Print writes a table and a verdict for each result. Columns are separated by tabs.
func (r *Report) Print(w io.Writer) {
	for n, name := range r.Names {
		result := r.Results[name]
		if n > 0 {
			fmt.Fprintln(w)
		}
		if fmt.Fprint(w, name); result.Expression != name {
			fmt.Fprint(w, " = ", result.Expression)
		}
		fmt.Fprint(w, "\n  cells\th\trms error\tmax error\torder\n")
		for i, h := range result.H {
			order := "-"
			if result.Exact {
				order = "exact"
			} else if i > 0 {
				order = fmt.Sprintf("%.2f", result.OrderAt(i))
			}
			fmt.Fprintf(w, "  %d\t%.4g\t%.3e\t%.3e\t%s\n", r.Cells[i], h, result.RMS[i], result.Max[i], order)
		}
		fmt.Fprintf(w, "  %s %s.\n", name, result.verdict(r.Scheme))
	}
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
			others = append(others, fmt.Sprintf("--scheme %s (order %.2f)", other, order))
		}
	}
	verdict := fmt.Sprintf("does not converge in the %s scheme", scheme)
	switch {
	case others != nil:
		return verdict + "; it converges with " + strings.Join(others, " and ")
	case r.isDD:
		return verdict + "; cup(F, a) equals d(d(a)), which converges with --scheme alternated or coarse"
	}
	return verdict + ", nor in another that gives it a meaning"
}
