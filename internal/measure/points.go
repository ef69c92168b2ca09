package measure

import (
	"context"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/sample"
)

// OnlyPoints reports whether expressions read nothing but the position and the values of point fields.
func OnlyPoints(m *mesh.Mesh, nodes []*symbolic.Node) bool {
	return !Reads(nodes, func(v symbolic.Variable) bool {
		if v.Maker != nil {
			return sample.PlaceOf(m, v) != sample.OnPoints || v.Order() > 0
		}
		field, place := sample.Find(m, v)
		return v.Field != "" && (field == nil || place != sample.OnPoints || v.Order() > 0)
	})
}

// AtPoints returns a row for each point of m with the values of expressions that read [OnlyPoints].
func AtPoints(ctx context.Context, m *mesh.Mesh, nodes []*symbolic.Node) ([]float64, error) {
	program, rows := symbolic.Compile(nodes...), make([]float64, m.NumPoints()*len(nodes))
	return rows, par.Workers(ctx, m.NumPoints(), batch, func() func(lo, hi int) error {
		machine, inputs := program.Machine(batch/lanes.Width), map[symbolic.Variable][]lanes.Lane{}
		for _, v := range program.Inputs {
			inputs[v] = make([]lanes.Lane, batch/lanes.Width)
		}
		return func(lo, hi int) error {
			machine.Run(batch/lanes.Width, func(v symbolic.Variable) []lanes.Lane {
				field := &mesh.Field{Components: 3, Values: m.Points}
				if v.Field != "" {
					field, _ = sample.Find(m, v)
				}
				for i := range lanes.Floats(inputs[v])[:hi-lo] {
					inputs[v][i/lanes.Width][i%lanes.Width] = field.At(lo+i, v.Index)
				}
				return inputs[v]
			})
			for c := range nodes {
				for i, x := range lanes.Floats(machine.Output(c))[:hi-lo] {
					rows[(lo+i)*len(nodes)+c] = x
				}
			}
			return nil
		}
	})
}
