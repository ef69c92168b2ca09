package exodus

import (
	"slices"

	"github.com/dvb/dvb/internal/codec/netcdf"
)

// declare names the variables of a kind, such as "nod", and returns them with the dimension that counts them.
func (w *writer) declare(kind string, results []*result, wanted func(*result) bool) ([]variable, netcdf.Dimension) {
	var variables []variable
	for _, r := range results {
		if wanted(r) {
			variables = append(variables, w.variables(r)...)
		}
	}
	if variables == nil {
		return nil, 0
	}
	all := w.plan.Dimension("num_"+kind+"_var", len(variables))
	w.tables = append(w.tables, nameTable{"name_" + kind + "_var", all, w.name(variables)})
	return variables, all
}

// record adds a variable that has a row in each step.
func (w *writer) record(name string, columns netcdf.Dimension, values func(*frame) []float64) {
	w.add(name, []float64(nil), w.time, columns)
	w.records = append(w.records, values)
}

// addResults adds the variables, and returns the number of steps. A mesh without time or fields has none.
func (w *writer) addResults() (records int, err error) {
	results, err := w.survey()
	if err != nil {
		return 0, err
	}
	w.add("time_whole", []float64(nil), w.time)
	globals, all := w.declare("glo", results, func(r *result) bool { return r.place == global })
	if globals != nil {
		w.record("vals_glo_var", all, func(f *frame) (values []float64) {
			for _, v := range globals {
				values = append(values, f.column(v.fieldKey, v.component, nil, 1)...)
			}
			return values
		})
	}
	nodal, _ := w.declare("nod", results, func(r *result) bool { return r.place == onPoints && w.NumPoints() > 0 })
	for i, v := range nodal {
		w.record(numbered("vals_nod_var", i), w.nodes, func(f *frame) []float64 {
			return f.column(v.fieldKey, v.component, nil, w.NumPoints())
		})
	}
	blocks := carriers{kind: "elem", prefix: "eb", all: w.allBlocks}
	sideSets := carriers{kind: "sset", prefix: "ss", all: w.allSideSets, rows: w.sides}
	for _, b := range w.blocks {
		blocks.cells, blocks.rows = append(blocks.cells, b.Members), append(blocks.rows, b.rows)
	}
	for _, s := range w.SideSets {
		sideSets.cells = append(sideSets.cells, s.Members)
	}
	w.addOnCells(results, blocks, func(r *result) []bool { return r.inBlock })
	w.addOnCells(results, sideSets, func(r *result) []bool { return r.inSideSet })
	for _, r := range results {
		if r.place == onCells && !slices.Contains(r.inBlock, true) && !slices.Contains(r.inSideSet, true) {
			w.notes.Addf("the field %q has no value on any element or side set, and is left out", r.name)
		}
	}
	if w.records == nil && w.steps.Times == nil {
		return 0, nil
	}
	return w.steps.count, nil
}

// carriers are the blocks, or the side sets, as the places of variables.
type carriers struct {
	kind, prefix string
	all          netcdf.Dimension
	cells        [][]int32
	rows         []netcdf.Dimension
}

// addOnCells adds a variable on each carrier where it has values, and the table that tells which those are.
func (w *writer) addOnCells(results []*result, on carriers, where func(*result) []bool) {
	variables, all := w.declare(on.kind, results, func(r *result) bool { return slices.Contains(where(r), true) })
	if variables == nil {
		return
	}
	table := make([]int32, len(on.cells)*len(variables))
	for k, cells := range on.cells {
		for i, v := range variables {
			if !where(v.result)[k] {
				continue
			}
			table[k*len(variables)+i] = 1
			w.record(numbered("vals_"+on.kind+"_var", i)+numbered(on.prefix, k), on.rows[k], func(f *frame) []float64 {
				return f.column(v.fieldKey, v.component, cells, len(cells))
			})
		}
	}
	w.add(on.kind+"_var_tab", table, on.all, all)
}

func (w *writer) writeStep(i int, put func(values any)) error {
	f, err := w.steps.load(i)
	if err != nil {
		return err
	}
	put([]float64{w.steps.time(i)})
	for _, values := range w.records {
		put(values(f))
	}
	return nil
}
