package examples

import (
	"math"
	"slices"
)

// These examples start from what a solver wrote. testdata/results.py makes their inputs.

// A solverReport has what they read from the JSON of integrate and study.
type solverReport struct {
	Rows   []struct{ Value any }
	Fields map[string]struct {
		L2 float64 `json:"l2_order"`
		H1 float64 `json:"h1_order"`
	}
	Quantities map[string]struct{ Extrapolated float64 }
}

// totals lists the values of rows lo to hi.
func (r solverReport) totals(lo, hi int) (values []float64) {
	for _, row := range r.Rows[min(lo, len(r.Rows)):min(hi, len(r.Rows))] {
		entries, isList := row.Value.([]any)
		if !isList {
			entries = []any{row.Value}
		}
		for _, entry := range entries {
			x, _ := entry.(float64)
			values = append(values, x)
		}
	}
	return values
}

// Between round walls of radii a and b, with centres e apart, the loss is 2πk ΔT / acosh((a² + b² − e²)/2ab).
var heatLoss = 2 * math.Pi * 0.04 * 100 / math.Acosh((0.07*0.07+0.2*0.2-0.06*0.06)/(2*0.07*0.2))

var heat = Example{
	Name: "heat", Summary: "the balance of heat through a pipe's insulation, from a solver's temperatures",
	Inputs: []string{"heat.msh", "heat.toml"}, Outputs: []string{"heat.vtu", "heat.png"},
	Hint: "heat.png shows the temperature, and heat.vtu also has the heat flux q.",
	steps: []step{
		{
			"integrate heat.msh 'flux(q)' --case heat.toml --group pipe --group casing --group boundary",
			func(r report) ([]Answer, error) {
				return []Answer{
					{"outflow at the pipe, in W/m", []float64{-heatLoss}, r.totals(0, 1), 0.1},
					{"outflow at the casing", []float64{heatLoss}, r.totals(1, 2), 0.1},
					{"net outflow", []float64{0}, r.totals(2, 3), 0.1},
				}, nil
			},
		},
		{command: "heat.msh heat.vtu --case heat.toml"},
		{command: "heat.vtu heat.png --color T"},
	},
}

var bar = Example{
	Name: "bar", Summary: "the reaction force and von Mises stress of a bar, from a solver's displacements",
	Inputs: []string{"bar.msh", "bar.toml"}, Outputs: []string{"bar.vtu", "bar.png"},
	Hint: "bar.png shows the von Mises stress, and bar.vtu also has the strain and the stress.",
	steps: []step{
		{"integrate bar.msh 'flux(stress)' --case bar.toml --group support", func(r report) ([]Answer, error) {
			return []Answer{{"reaction in N, to 40 MPa on 150 mm²", []float64{-6000, 0, 0}, r.totals(0, 1), 1}}, nil
		}},
		{command: "bar.msh bar.vtu --case bar.toml"},
		{command: "bar.msh bar.png --case bar.toml --color von_mises"},
	},
}

var vortex = Example{
	Name: "vortex", Summary: "the vorticity of a decaying flow, and its energy over time",
	Inputs: []string{"vortex.msh", "vortex.toml"}, Outputs: []string{"vortex.xdmf", "vortex.h5", "energy.png"},
	Hint: "energy.png shows the decay. Play vortex.xdmf in ParaView, coloured by vorticity.",
	steps: []step{
		{"integrate vortex.msh energy --case vortex.toml -o energy.png", func(r report) ([]Answer, error) {
			known := slices.Repeat([]float64{math.Pi * math.Pi / 4}, 5)
			for t := range known {
				known[t] *= math.Exp(-0.4 * float64(t))
			}
			return []Answer{{"kinetic energy at t = 0 to 4", known, r.totals(0, 5), 0.01}}, nil
		}},
		{command: "vortex.msh vortex.xdmf --case vortex.toml"},
	},
}

var poisson = Example{
	Name: "poisson", Summary: "the order of a solver, from its results on three meshes",
	Inputs:  []string{"poisson-coarse.msh", "poisson-medium.msh", "poisson-fine.msh", "poisson.toml"},
	Outputs: []string{"poisson"},
	Hint:    "The folder poisson has the errors, their plot, and where they lie on each mesh.",
	steps: []step{{
		"study poisson-coarse.msh poisson-medium.msh poisson-fine.msh --case poisson.toml -o poisson",
		func(r report) ([]Answer, error) {
			integral := (1 - math.Cos(2)) / 2 * (math.E - 1)
			return []Answer{
				{"orders in L2 and H1", []float64{2, 1}, []float64{r.Fields["T"].L2, r.Fields["T"].H1}, 0.1},
				{"extrapolated integral", []float64{integral}, []float64{r.Quantities["heat"].Extrapolated}, 1e-4},
			}, nil
		},
	}},
}
