package workflow

import (
	"fmt"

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
			row.add(name+" Berry phase", "Berry phase", t.BerryPhase)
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
