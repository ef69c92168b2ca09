package examples

import (
	"math"
	"slices"
)

// All returns the examples, simplest first.
func All() []Example {
	return []Example{heat, bar, vortex, poisson, part, cross, monopole, chern, ring, klein, dam, polycrystal,
		convergence}
}

var part = Example{
	Name: "part", Summary: "the Gauss curvature of a machined part, from an STL file",
	Inputs: []string{"part.stl", "part.toml"}, Outputs: []string{"part.vtu", "part.png"},
	Hint: "Look at part.png, or open part.vtu in ParaView and colour by gauss_curvature.",
	steps: []step{
		{
			"part.stl part.vtu --case part.toml",
			total("total curvature, 4π(1 − 5 holes)", "part.vtu", "gauss_curvature", 1e-9, -16*math.Pi),
		},
		{command: "part.vtu part.png"},
	},
}

var cross = Example{
	Name: "cross", Summary: "the smoothest cross field on a sphere, and its singularities",
	Inputs: []string{"cross.msh", "cross.toml"}, Outputs: []string{"cross.vtu", "cross.png"},
	Hint: "cross.png shows the crosses, and cross.vtu has their four directions and the index in each cell.",
	steps: []step{
		{"spectrum cross.msh --case cross.toml --count 1 -o cross.vtu", func(r report) ([]Answer, error) {
			indices, err := sumOver("cross.vtu", "mode1_index")
			return []Answer{
				{"lowest eigenvalue", []float64{4}, r.Eigenvalues, 0.05},
				{"sum of the indices", []float64{2}, []float64{indices}, 1e-9},
			}, err
		}},
		{command: "cross.vtu cross.png --color mode1_index"},
	},
}

var monopole = Example{
	Name: "monopole", Summary: "the Chern number and the energy levels of a magnetic monopole",
	Inputs: []string{"monopole.msh", "monopole.toml"}, Outputs: []string{"monopole.vtu", "monopole.png"},
	Hint: "monopole.png shows a wave function, and monopole.vtu has all eight.",
	steps: []step{
		{"check monopole.msh --case monopole.toml", func(r report) ([]Answer, error) {
			return []Answer{{"Chern number", []float64{2}, []float64{r.ChernNumber}, 1e-9}}, nil
		}},
		{"spectrum monopole.msh --case monopole.toml --count 8 -o monopole.vtu", func(r report) ([]Answer, error) {
			split := min(3, len(r.Eigenvalues))
			return []Answer{
				{"lowest energy level", slices.Repeat([]float64{1}, 3), r.Eigenvalues[:split], 0.01},
				{"next energy level", slices.Repeat([]float64{5}, 5), r.Eigenvalues[split:], 0.05},
			}, nil
		}},
		{command: "monopole.vtu monopole.png"},
	},
}

var chern = Example{
	Name: "chern", Summary: "a Chern insulator, on both sides of its transition",
	Inputs: []string{"chern.msh", "chern.toml"}, Outputs: []string{"chern.vtu", "chern.png"},
	Hint: "chern.png shows the Berry curvature over the Brillouin zone, and chern.vtu has the energies too.",
	steps: []step{
		{"check chern.msh --case chern.toml --periodic x,y", phase("m = 1", -1, 2)},
		{"check chern.msh --case chern.toml --periodic x,y --set m=2.5", phase("m = 2.5", 0, 1)},
		{
			"chern.msh chern.vtu --case chern.toml --periodic x,y",
			total("total Berry curvature, −2π", "chern.vtu", "berry_curvature", 1e-9, -2*math.Pi),
		},
		{command: "chern.vtu chern.png"},
	},
}

var ring = Example{
	Name: "ring", Summary: "the Aharonov-Bohm effect: a flux that a ring feels and never touches",
	Inputs: []string{"ring.msh", "ring.toml"}, Outputs: []string{"ring.vtu", "ring.png"},
	Hint: "ring.png shows a wave function, and ring.vtu has both.",
	steps: []step{
		{"cohomology ring.msh --case ring.toml", dimensions("cohomology with flux π", 0, 0, 0)},
		{"cohomology ring.msh --connection 'aharonov-bohm:flux=2*pi'", dimensions("cohomology with flux 2π", 1, 1, 0)},
		{"spectrum ring.msh --case ring.toml --count 2 -o ring.vtu", func(r report) ([]Answer, error) {
			energy := ringEnergy(1, 2)
			known := []float64{energy, energy}
			return []Answer{{"lowest energies with flux π", known, r.Eigenvalues, energy / 100}}, nil
		}},
		{command: "ring.vtu ring.png"},
	},
}

var klein = Example{
	Name: "klein", Summary: "the cohomology of a Klein bottle, plain and twisted",
	Inputs: []string{"klein.msh", "klein.toml"}, Outputs: []string{"klein.vtu", "klein.png"},
	Hint: "klein.vtu has the twisted classes. klein.png shows the smoothest section, which the twist forces through 0.",
	steps: []step{
		{"cohomology klein.msh", dimensions("ordinary cohomology", 1, 1, 0)},
		{"cohomology klein.msh --case klein.toml -o klein.vtu", dimensions("twisted cohomology", 0, 1, 1)},
		{command: "spectrum klein.msh --case klein.toml --count 1 -o klein.png --color mode1_norm"},
	},
}

var dam = Example{
	Name: "dam", Summary: "force balance in a dam, from the stress field in its mesh file",
	Inputs: []string{"dam.msh", "dam.toml"}, Outputs: []string{"dam.vtu", "dam.png"},
	Hint: "dam.png shows the stress, and dam.vtu has the force on each triangle.",
	steps: []step{
		{
			"dam.msh dam.vtu --case dam.toml",
			total("net force in kN: the dam's weight", "dam.vtu", "force", 1e-5, 0, 24*45*60/2, 0),
		},
		{
			"dam.vtu dam.png --color traction",
			total("imbalance in kN, summed over cells", "dam.vtu", "imbalance_norm", 1e-5, 0),
		},
	},
}

var polycrystal = Example{
	Name: "polycrystal", Summary: "the dislocations and grains of a bent polycrystal, from its orientations",
	Inputs: []string{"polycrystal.msh", "polycrystal.toml"}, Outputs: []string{"polycrystal.vtu", "polycrystal.png"},
	Hint: "polycrystal.png shows the density of dislocations, and polycrystal.vtu also has the grains.",
	steps: []step{
		{"polycrystal.msh polycrystal.vtu --case polycrystal.toml", func(report) ([]Answer, error) {
			_, grain, err := cellArray("polycrystal.vtu", "grain")
			if err != nil {
				return nil, err
			}
			bend, err := integral("polycrystal.vtu", "bend")
			return []Answer{
				{"grains", []float64{9}, []float64{slices.Max(grain.Values)}, 0},
				{"dislocations: angle × thickness", []float64{1}, bend, 1e-3},
			}, err
		}},
		{command: "polycrystal.vtu polycrystal.png"},
	},
}

var convergence = Example{
	Name: "convergence", Summary: "a convergence study of d and the curvature for an SO(3) gauge field",
	Inputs: []string{"convergence.msh", "convergence.toml"}, Outputs: []string{"convergence"},
	Hint: "The folder convergence has the errors and their plot.",
	steps: []step{
		{"study convergence.msh --case convergence.toml --refine 3 -o convergence", func(r report) ([]Answer, error) {
			order := func(question, name string, known float64) Answer {
				return Answer{question, []float64{known}, []float64{r.Results[name].Order}, 0.1}
			}
			return []Answer{
				order("order of d", "dalpha", 1),
				order("order of F", "curvature", 2),
				order("order of logF", "logarithm", 3),
			}, nil
		}},
	},
}

// phase asks for the Chern number of a band, and its gap.
func phase(at string, chernNumber, gap float64) func(report) ([]Answer, error) {
	return func(r report) ([]Answer, error) {
		return []Answer{
			{"Chern number at " + at, []float64{chernNumber}, []float64{r.ChernNumber}, 1e-9},
			{"least gap at " + at, []float64{gap}, []float64{r.Gap}, 1e-6},
		}, nil
	}
}

func dimensions(question string, known ...float64) func(report) ([]Answer, error) {
	return func(r report) ([]Answer, error) { return []Answer{{question, known, r.Dimensions, 0}}, nil }
}

// total asks for the integral of a cell array.
func total(question, path, name string, tolerance float64, known ...float64) func(report) ([]Answer, error) {
	return func(report) ([]Answer, error) {
		sum, err := integral(path, name)
		return []Answer{{question, known, sum, tolerance}}, err
	}
}

// ringEnergy returns the lowest energy k² between the radii a and b with flux π. The
// radial wave is sin(kr + φ)/√r, and it is level at both rims if k(b − a) = atan 2kb − atan 2ka.
func ringEnergy(a, b float64) float64 {
	k := 1 / (a + b)
	for range 100 {
		k = (math.Atan(2*k*b) - math.Atan(2*k*a)) / (b - a)
	}
	return k * k
}
