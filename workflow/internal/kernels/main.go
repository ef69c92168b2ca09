// Command kernels times the library's kernels on a mesh, for bench.py to set beside their peers.
// It prints one JSON object of the best times, in seconds.
//
//	kernels complex MESH
//	kernels constructions MESH CASE
//	kernels d MESH CASE
//	kernels cohomology MESH
package main

import (
	"context"
	"encoding/json"
	"log"
	"math"
	"os"
	"runtime"
	"strconv"
	"time"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/cohomology"
	"github.com/dvb/dvb/workflow/internal/casefile"
)

func must[V any](v V, err error) V {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// best returns the least time of several runs.
func best(runs int, work func()) float64 {
	least := math.Inf(1)
	for range runs {
		runtime.GC()
		start := time.Now()
		work()
		least = min(least, time.Since(start).Seconds())
	}
	return least
}

func main() {
	if len(os.Args) < 3 {
		log.Fatal("usage: kernels complex|constructions|d|cohomology MESH [CASE]")
	}
	ctx, m := context.Background(), must(formats.Read(os.Args[2]))
	var t *discretize.Triangulation
	out := map[string]any{"complex": best(5, func() { t = must(discretize.Triangulate(m)) })}
	readCase := func() *casefile.Case { return must(must(casefile.Read(os.Args[len(os.Args)-1])).Bind(m)) }

	switch os.Args[1] {
	case "constructions":
		c := readCase()
		out["constructions"] = best(3, func() {
			d := must(discretize.New[float64](ctx, t, c.Connection, discretize.Options{}))
			for _, f := range c.Forms {
				must(d.Cochain(ctx, f.Form))
			}
		})
	case "d":
		timeD(must(discretize.New[float64](ctx, t, readCase().Connection, discretize.Options{})).Bundle(), out)
	case "cohomology":
		trivial := bundle.Trivial[float64](t.Complex, 3)
		g := must(bundle.NewHom(trivial, 0, random.Matrices[float64](random.New(1), t.Complex.Len(0), 3)))
		e := must(operators.NewGauge(g)).Bundle()
		out["cohomology"] = best(3, func() {
			out["dimensions"] = must(cohomology.Compute(ctx, e, cohomology.Options{})).Dimensions()
		})
	}
	must(0, json.NewEncoder(os.Stdout).Encode(out))
}

// timeD times d in each degree, and the triad a = b + s·c that measures the memory's bandwidth.
func timeD(e *bundle.Bundle[float64], out map[string]any) {
	for k := range 3 {
		alpha := random.Cochain(random.New(1), e, bundle.VectorKind, k)
		result := operators.D[float64](alpha)
		out["d"+strconv.Itoa(k)] = best(20, func() { must(0, operators.DInto[float64](result, alpha)) })
	}
	const n = 1 << 24
	a, b, c := make([]float64, n), random.Values[float64](random.New(2), n), random.Values[float64](random.New(3), n)
	out["bytes_per_second"] = 24 * n / best(10, func() {
		par.Each(n, 1<<16, func(lo, hi int) {
			a, b, c := a[lo:hi], b[lo:hi], c[lo:hi]
			for i := range a {
				a[i] = b[i] + 3*c[i]
			}
		})
	})
}
