package exporters_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

func orExit[V any](v V, err error) V {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// From a mesh file to a .vtu with a section, its covariant derivative and the curvature.
func Example() {
	ctx := context.Background()
	t := orExit(discretize.Triangulate(orExit(formats.Read("../fixtures/reference/tet.msh"))))

	// A = x dy times a quarter turn, on a real bundle of rank 2.
	potential := smoothconn.Terms{"dy": formula.MustParse("0", "-x", "x", "0")}
	a := orExit(smoothconn.NewForm("A", smoothconn.Endomorphism, potential))
	d := orExit(discretize.New[float64](ctx, t, orExit(smoothconn.FromPotential(a)), discretize.Options{}))

	value := smoothconn.Terms{"value": formula.MustParse("cos(z)", "x*y")}
	section := orExit(smoothconn.NewForm("s", smoothconn.Vector, value))
	s := orExit(d.Cochain(ctx, section))

	grid := orExit(exporters.Grid(ctx, t,
		exporters.Named[float64]{Name: "s", Cochain: s},
		exporters.Named[float64]{Name: "ds", Cochain: operators.D[float64](s)},
		exporters.Named[float64]{Name: "F", Cochain: operators.Curvature(d.Bundle())},
	))
	dir := orExit(os.MkdirTemp("", "dvb"))
	defer func() { _ = os.RemoveAll(dir) }()
	orExit(exporters.Write(ctx, filepath.Join(dir, "tet.vtu"), grid, exporters.Options{}))

	for _, f := range orExit(formats.Read(filepath.Join(dir, "tet.vtu"))).CellFields {
		fmt.Println(f.Name, f.Components)
	}
	// Output:
	// ds 6
	// ds_norm 1
	// F 12
	// F_norm 1
}
