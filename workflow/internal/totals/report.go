package totals

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

// A Report has a row for each expression, each group and each time step, nested in that order.
type Report struct {
	Rows []Row `json:"rows"`
	// Inputs lists the files that were read.
	Inputs []string `json:"-"`
}

// Numbers are the entries of a value, by rows. In JSON a single one is a number, and several are a list.
type Numbers []float64

// MarshalJSON implements [json.Marshaler].
func (n Numbers) MarshalJSON() ([]byte, error) {
	if len(n) == 1 {
		return json.Marshal(n[0])
	}
	return json.Marshal([]float64(n))
}

// UnmarshalJSON implements [json.Unmarshaler].
func (n *Numbers) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	var single float64
	if json.Unmarshal(data, &single) == nil {
		*n = Numbers{single}
		return nil
	}
	return json.Unmarshal(data, (*[]float64)(n))
}

// A Row is one total.
type Row struct {
	Name  string `json:"name"`
	Group string `json:"group"`
	// Time is nil if the file has none.
	Time *float64 `json:"time,omitempty"`
	// Analysis names that of the step, such as "modes", if the file has several. Their times do not compare.
	Analysis string `json:"analysis,omitempty"`
	// Size is the group's length, area or volume as its Dimension says, or its number of points.
	Dimension int     `json:"dimension"`
	Size      float64 `json:"size"`

	// Value is the total, and Imag its imaginary part if it is complex. Shape gives the extents of a vector or matrix.
	Value Numbers `json:"value"`
	Imag  Numbers `json:"imag,omitempty"`
	Shape []int   `json:"shape,omitempty"`
	// Accuracy is the estimated error of the entries, where the tolerance was not reached. Otherwise it is 0.
	Accuracy float64 `json:"accuracy,omitempty"`
	// Mean is Value over Size. Min and Max are those of a real scalar formula.
	Mean Numbers  `json:"mean,omitempty"`
	Min  *float64 `json:"min,omitempty"`
	Max  *float64 `json:"max,omitempty"`
	// MinAt and MaxAt are where those are reached, if they differ. At is the place of min(f) or max(f).
	MinAt *[3]float64 `json:"min_at,omitempty"`
	MaxAt *[3]float64 `json:"max_at,omitempty"`
	At    *[3]float64 `json:"at,omitempty"`

	// Normal is the mean normal of an open surface that geometry does not orient. From and To are such a curve's ends.
	Normal *[3]float64  `json:"normal,omitempty"`
	From   [][3]float64 `json:"from,omitempty"`
	To     [][3]float64 `json:"to,omitempty"`

	// Turn is nil unless the total is a holonomy.
	*Turn
}

// Row returns the row of a sum.
func (s *Sum) Row(name string, time *float64) Row {
	row := Row{
		Name: name, Group: s.Group, Time: time, Dimension: s.Dim, Size: s.Size, Shape: s.Shape, From: s.From, To: s.To,
		Turn: s.Turn, Accuracy: s.Accuracy,
	}
	for _, z := range s.Values {
		row.Value = append(row.Value, real(z)+0)
		if s.Complex {
			row.Imag = append(row.Imag, imag(z)+0)
		}
		if s.Size > 0 && s.Turn == nil && (s.Reduction == "" || s.Reduction == plainSum) {
			row.Mean = append(row.Mean, real(z)/s.Size+0)
		}
	}
	switch r := s.Range; {
	case s.Reduction == plainSum:
		row.Dimension = 0
	case s.Reduction == least:
		row.At = &r.MinAt
	case s.Reduction == greatest:
		row.At = &r.MaxAt
	case r != nil && r.Min <= r.Max:
		row.Min, row.Max = &r.Min, &r.Max
		if !r.IsConstant() {
			row.MinAt, row.MaxAt = &r.MinAt, &r.MaxAt
		}
	}
	if s.Normal != nil && s.Size > 0 {
		row.Normal = new(vec.Scale(1/s.Size, *s.Normal))
	}
	return row
}

// Rounded returns the row with only those digits of its value and its mean that its Accuracy leaves known.
func (row *Row) Rounded() Row {
	known := *row
	if row.Accuracy > 0 {
		known.Value, known.Imag = row.Value.rounded(row.Accuracy), row.Imag.rounded(row.Accuracy)
		known.Mean = row.Mean.rounded(row.Accuracy / row.Size)
	}
	return known
}

// rounded rounds to the least power of ten that is no less than an error.
func (n Numbers) rounded(within float64) (known Numbers) {
	exponent := math.Ceil(math.Log10(within))
	for _, x := range n {
		// Going through decimal text gives the nearest number to the digits, which a product would not.
		text := fmt.Sprintf("%.0fe%.0f", x/math.Pow(10, exponent), exponent)
		if decimal, err := strconv.ParseFloat(text, 64); err == nil {
			x = decimal
		}
		known = append(known, x+0)
	}
	return known
}

// eachAlone makes a list of each group, or one empty list if there is none.
func eachAlone(groups []string) [][]string {
	if len(groups) == 0 {
		return [][]string{nil}
	}
	return slices.Collect(slices.Chunk(groups, 1))
}

// Run takes each total over each of opt.Groups, at the chosen time step of a source or at all.
func Run(ctx context.Context, src pipeline.Source, list []results.Definition, opt pipeline.Options) (*Report, error) {
	groups := eachAlone(opt.Groups)
	report, series := new(Report), make([][]Row, len(list)*len(groups))
	var inputs stage.Paths
	lacks := make([]error, len(series))
	err := pipeline.Each(ctx, src, opt, func(f *pipeline.Frame) error {
		f.AddInputs(&inputs)
		p, err := calculus.NewPlan(f)
		if err != nil {
			return err
		}
		for i := range series {
			d := list[i/len(groups)]
			sum, err := Measure(ctx, p, d, groups[i%len(groups)]...)
			if f.PassesOver(err) {
				lacks[i] = err
				continue
			} else if err != nil {
				return err
			}
			row := sum.Row(d.Name, f.Time)
			row.Analysis = f.Analysis()
			series[i] = append(series[i], row)
		}
		return nil
	})
	for i := 0; i < len(series) && err == nil; i++ {
		if series[i] == nil {
			err = lacks[i] // None of the chosen steps has what it needs.
		}
	}
	report.Rows, report.Inputs = slices.Concat(series...), inputs.List
	return report, err
}
