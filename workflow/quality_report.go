package workflow

import (
	"errors"

	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/workflow/internal/quality"
)

// A QualityReport is the verdict of [Quality].
type QualityReport struct {
	// OK tells that no cell is invalid, and that every limit holds.
	OK bool `json:"ok"`
	// Cells counts those that were judged, which all have this Dimension.
	Cells     int `json:"cells"`
	Dimension int `json:"dimension"`
	// Invalid counts the cells whose Jacobian changes sign or vanishes inside, or that
	// fold over a neighbour. InvalidCells has the first ten.
	Invalid      int           `json:"invalid"`
	InvalidCells []QualityCell `json:"invalid_cells"`

	// DuplicateCells and CoincidentPoints count those that lie exactly where an earlier one does.
	DuplicateCells   int `json:"duplicate_cells"`
	CoincidentPoints int `json:"coincident_points"`
	UnusedPoints     int `json:"unused_points"`
	// Seams counts the facets of the group "seams", and Pieces the sets of cells that share no point with the rest.
	Seams  int `json:"seams"`
	Pieces int `json:"pieces"`

	// Measures has those of [QualityMeasures] that some cell has.
	Measures map[string]QualityMeasure `json:"measures"`
	// Ranking names the measure of the Histogram, and that by which WorstCells are the five worst. It may be empty.
	Ranking    string        `json:"ranking,omitempty"`
	Histogram  []QualityBin  `json:"histogram,omitempty"`
	WorstCells []QualityCell `json:"worst_cells,omitempty"`

	Limits []QualityLimit `json:"limits,omitempty"`
}

// A QualityMeasure sums up one measure over the cells that have it. One with no bound, in a flat cell, is 1e30.
type QualityMeasure struct {
	Min  float64 `json:"min"`
	Max  float64 `json:"max"`
	Mean float64 `json:"mean"`
	// Worst is the ID of the worst cell, and WorstAt its place.
	Worst   int64      `json:"worst"`
	WorstAt [3]float64 `json:"worst_at"`
}

// A QualityCell is a cell that a report names.
type QualityCell struct {
	// ID is its number in the file or, if the format has none, its index from 0. At is the mean of its nodes.
	ID   int64      `json:"id"`
	Type string     `json:"type"`
	At   [3]float64 `json:"at"`
	// Value is its measure, among the worst cells. Flaw says why it is invalid, if it is.
	Value *float64 `json:"value,omitempty"`
	Flaw  string   `json:"flaw,omitempty"`
}

// A QualityBin counts the cells whose measure lies between From and To.
type QualityBin struct {
	From  float64 `json:"from"`
	To    float64 `json:"to"`
	Cells int     `json:"cells"`
}

// A QualityLimit is the outcome of one that was required. Cells counts those that miss a limit on a measure.
type QualityLimit struct {
	Limit string `json:"limit"`
	OK    bool   `json:"ok"`
	Cells int    `json:"cells"`
}

// QualityMeasures lists the names of the measures, in the order in which they are best read.
func QualityMeasures() (names []string) {
	for _, m := range quality.Measures {
		names = append(names, m.Name)
	}
	return names
}

func newQualityReport(t *quality.Tally, limits []quality.Limit) (*QualityReport, error) {
	if t.Cells == 0 {
		return nil, errors.New("there are no cells to judge")
	}
	n := t.Counts
	r := &QualityReport{
		OK: n[quality.Invalid] == 0, Cells: t.Cells, Dimension: t.Dim, Invalid: n[quality.Invalid],
		DuplicateCells: n[quality.DuplicateCells], CoincidentPoints: n[quality.CoincidentPoints],
		UnusedPoints: n[quality.UnusedPoints], Seams: n[quality.Seams], Pieces: n[quality.Pieces],
		InvalidCells: []QualityCell{}, Measures: map[string]QualityMeasure{},
	}
	for _, c := range t.Invalid {
		r.InvalidCells = append(r.InvalidCells, qualityCell(c, nil))
	}
	for k, s := range t.Spreads {
		if s.Count > 0 {
			mean := min(max(s.Sum/float64(s.Count), s.Min), s.Max)
			r.Measures[quality.Measures[k].Name] = QualityMeasure{s.Min, s.Max, mean, s.Worst[0].ID, s.Worst[0].At}
		}
	}
	if k := t.Leading(); k >= 0 {
		r.Ranking = quality.Measures[k].Name
		edges, counts := t.Histogram(k)
		for i, cells := range counts {
			r.Histogram = append(r.Histogram, QualityBin{edges[i], edges[i+1], cells})
		}
		for _, c := range t.Spreads[k].Worst {
			r.WorstCells = append(r.WorstCells, qualityCell(c, &c.Value))
		}
	}
	for k, limit := range limits {
		holds, cells, err := t.Test(k, limit)
		if err != nil {
			return nil, err
		}
		r.OK, r.Limits = r.OK && holds, append(r.Limits, QualityLimit{limit.Text, holds, cells})
	}
	return r, nil
}

func qualityCell(c quality.Cell, value *float64) QualityCell {
	cell := QualityCell{ID: c.ID, Type: c.Type, At: c.At, Value: value}
	if c.Flaw != adjacency.Sound {
		cell.Flaw = c.Flaw.String()
	}
	return cell
}
