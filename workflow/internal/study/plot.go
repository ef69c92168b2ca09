package study

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/dvb/dvb/workflow/internal/chart"
)

// writePlot draws the errors against h on logarithmic axes. What is exact appears in the legend only.
func (r *Report) writePlot(w io.Writer, format string) error {
	p := chart.Plot{Title: "Convergence", X: "cell size h", Y: "error", Convergence: true}
	if len(r.Fields)+len(r.Quantities) == 0 {
		p.Title, p.X, p.Y = fmt.Sprintf("Convergence in the %s scheme", r.Scheme), "mean edge length h", "RMS error"
	}
	add := func(name, norm string, h, errors []float64, order *float64) {
		curve := chart.Curve{Label: name, Remark: norm + ": exact"}
		if order != nil && slices.Min(errors) > 0 {
			curve.X, curve.Y, curve.Order, curve.Remark = h, errors, *order, fmt.Sprintf("%s: order %.2f", norm, *order)
		}
		p.Curves = append(p.Curves, curve)
	}
	for _, name := range r.FieldNames {
		f := r.Fields[name]
		add(name, " in L2", f.H, f.L2, f.L2Order)
		add(name, " in H1", f.H, f.H1, f.H1Order)
	}
	// The error of a quantity is its distance from the extrapolated value.
	for _, name := range r.QuantityNames {
		q := r.Quantities[name]
		if q.Behaviour != Converges {
			p.Curves = append(p.Curves, chart.Curve{Label: name, Remark: ": " + string(q.Behaviour)})
			continue
		}
		var errors []float64
		for _, value := range q.Values {
			errors = append(errors, math.Abs(value-*q.Extrapolated))
		}
		add(name, "", q.H, errors, q.Order)
	}
	for _, name := range r.Names {
		add(name, "", r.Results[name].H, r.Results[name].RMS, r.Results[name].Order)
	}
	return p.Write(w, format)
}
