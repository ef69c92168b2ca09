package workflow

import (
	"fmt"

	"slices"

	"github.com/dvb/dvb/operators/hodge"
	"github.com/dvb/dvb/workflow/internal/sweep"
)

// Swept is a report that [Sweep] can put in a table.
type Swept interface {
	*SpectrumReport | *CheckReport | *IntegrateReport
}

// A sweepRow is the numbers that a sweep shows of one report.
type sweepRow []sweep.Measure

func (row *sweepRow) add(name, panel string, value float64) {
	*row = append(*row, sweep.Measure{Column: sweep.Column{Name: name, Panel: panel}, Value: value})
}

func (row *sweepRow) addWhole(name, panel string, value int) {
	row.add(name, panel, float64(value))
	(*row)[len(*row)-1].Jumps = true
}

// onCircle tells that the last n numbers are angles, and belong together.
func (row sweepRow) onCircle(name string, n int) {
	for i := len(row) - n; i < len(row); i++ {
		row[i].Circle = name
	}
}

// completeBands adds the bands that reach 0 at some steps of a sweep. Where the connection has more harmonic
// forms than it has nearby, as at k = 0, some of them are the limits of the family's forms, and its dimension drops
// by their number.
func completeBands(reports []*SpectrumReport, tell func(step int, note string)) {
	usual := 0
	for _, r := range reports {
		if r != nil && r.Family != string(hodge.Harmonic) {
			usual = max(usual, r.dimension)
		}
	}
	for step, r := range reports {
		if r == nil || r.Family == "" || r.dimension >= usual {
			continue
		}
		zeros := make([]float64, usual-r.dimension)
		count := min(r.count, len(zeros)+len(r.Eigenvalues))
		r.Eigenvalues = slices.Concat(zeros, r.Eigenvalues)[:count]
		r.Residuals = slices.Concat(zeros, r.Residuals)[:count]
		tell(step, fmt.Sprint("bands that end in a harmonic form here are shown as 0: ", len(zeros)))
	}
}

// measure returns the row of a report, and tells what a reader of the row alone would miss.
func measure[R Swept](report R, tell func(string)) (row sweepRow) {
	switch r := any(report).(type) {
	case *SpectrumReport:
		for i, value := range r.Eigenvalues {
			row.add(fmt.Sprint("mode", i+1), "eigenvalue", value)
		}
	case *CheckReport:
		row.addCheck(r)
		if h := r.Holonomy; h != nil && h.TooCoarse {
			tell("the mesh is too coarse for the connection, as its largest holonomy shows")
		}
	case *IntegrateReport:
		row.addTotals(r.Rows)
	}
	return row
}

// addTotals names each total by as much of its group and time as tells it from the others.
func (row *sweepRow) addTotals(totals []Total) {
	var groupsDiffer, timesDiffer bool
	for _, t := range totals {
		groupsDiffer = groupsDiffer || t.Name == totals[0].Name && t.Group != totals[0].Group
		timesDiffer = timesDiffer || t.Time != nil && *t.Time != *totals[0].Time
	}
	for _, t := range totals {
		name := t.Name
		if groupsDiffer {
			name += " on " + t.Group
		}
		if timesDiffer {
			name += fmt.Sprintf(" at %.10g", *t.Time)
		}
		if t.Turn != nil {
			row.addList(name, " angle", "angle of "+t.Name, t.Angles)
			row.onCircle(name, len(t.Angles))
			row.add(name+" Berry phase", "Berry phase", t.BerryPhase)
			row.onCircle(name+" Berry phase", 1)
			continue
		}
		row.addList(name, "", t.Name, t.Value)
		row.addList(name, " imag", t.Name, t.Imag)
	}
}

func (row *sweepRow) addList(name, suffix, panel string, values []float64) {
	for i, value := range values {
		index := ""
		if len(values) > 1 {
			index = fmt.Sprintf("[%d]", i)
		}
		row.add(name+index+suffix, panel, value)
	}
}

func (row *sweepRow) addCheck(r *CheckReport) {
	if r.EulerNumber != nil {
		row.addWhole("euler_number", "Euler number", *r.EulerNumber)
	} else if r.ChernNumber != nil {
		row.addWhole("chern_number", "Chern number", *r.ChernNumber)
	}
	if r.Degree != nil {
		row.add("degree", "degree", *r.Degree)
	}
	if r.Gap != nil {
		row.add("gap", "least gap", *r.Gap)
	}
	if r.Holonomy != nil {
		panel := "largest holonomy"
		if len(*row) > 0 {
			panel = ""
		}
		row.add("largest_holonomy", panel, r.Holonomy.Angle)
	}
	residual := 0.0
	for _, identity := range r.Identities {
		residual = max(residual, identity.Residual)
	}
	row.add("residual", "", residual)
}
