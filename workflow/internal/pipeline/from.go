package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize/field/transfer"
	"github.com/dvb/dvb/formats/mesh"
)

// A Donor is the result whose fields the input is given. It is opened once, however many inputs take from it.
type Donor struct {
	// Open opens it. Conservative is that of [transfer.Options].
	Open         func(context.Context, *Filter) (*Input, error)
	Conservative bool

	in *Input
	// recent has the last two steps that were read, between which several frames may lie.
	recent [2]donation
}

type donation struct {
	step int
	mesh *mesh.Mesh
}

// Receive readies an input for the donor of the options, if there is one.
// Unless the input has steps of its own, it gets the donor's.
func (in *Input) Receive(ctx context.Context, opt Options) error {
	d := opt.From
	if d == nil {
		return nil
	}
	if err := d.ready(ctx, opt); err != nil {
		return err
	}
	in.Files = slices.Concat(in.Files, d.in.Files)
	if in.Series.Len() > 1 || len(d.in.Series.Times) == 0 {
		return nil
	}
	m, err := in.Series.Step(0)
	in.Series = &mesh.Series{Times: d.in.Series.Times, Step: mesh.Still(m).Step}
	return err
}

func (d *Donor) ready(ctx context.Context, opt Options) (err error) {
	if d.in == nil {
		d.in, err = d.Open(ctx, opt.Filter)
	}
	return err
}

// step returns a step of the donor.
func (d *Donor) step(opt Options, i int) (*mesh.Mesh, error) {
	for _, r := range d.recent {
		if r.mesh != nil && r.step == i {
			return r.mesh, nil
		}
	}
	m, err := d.in.Series.Step(i)
	if err != nil {
		return nil, err
	}
	if m == nil || m.NumCells() == 0 {
		return nil, errors.New(d.in.Path + ": there are no cells to take fields from")
	}
	for _, note := range m.Notes {
		opt.Tell(d.in.Path + ": " + note)
	}
	m = Unpartitioned(m)
	if len(d.in.Files) == 0 && d.in.Series.Len() > 1 {
		// A solver may reuse its arrays for the next step.
		m.PointFields, m.CellFields = copied(m.PointFields), copied(m.CellFields)
		m.CornerFields = copied(m.CornerFields)
	}
	d.recent = [2]donation{d.recent[1], {i, m}}
	return m, nil
}

func copied(fields []mesh.Field) (copies []mesh.Field) {
	for _, f := range fields {
		f.Values, f.Ints = slices.Clone(f.Values), slices.Clone(f.Ints)
		copies = append(copies, f)
	}
	return copies
}

// around returns the donor's steps before and after a frame, and the share of the later.
// They are one step if the frame is at its time, or outside the donor's times.
func (d *Donor) around(f *Frame) (before, after int, share float64) {
	times := d.in.Series.Times
	if f.Time == nil || len(times) < 2 {
		return 0, 0, 0
	}
	now := *f.Time
	if f.Index < len(times) && times[f.Index] == now {
		return f.Index, f.Index, 0
	}
	before, after = -1, -1
	for i, t := range times {
		switch {
		case math.Abs(t-now) <= 1e-7*math.Abs(now):
			return i, i, 0
		case t < now && (before < 0 || t >= times[before]):
			before = i
		case t > now && (after < 0 || t < times[after]):
			after = i
		}
	}
	if before < 0 || after < 0 {
		f.Tell(fmt.Sprintf("%s runs from time %g to %g, and steps outside that take its nearest",
			d.in.Path, slices.Min(times), slices.Max(times)))
		nearest := max(before, after, 0)
		return nearest, nearest, 0
	}
	f.Tell(d.in.Path + " has other times, so its fields are interpolated between its steps")
	return before, after, (now - times[before]) / (times[after] - times[before])
}

// from gives the mesh the donor's fields, in place of any of the same names.
func from(ctx context.Context, f *Frame) (*mesh.Mesh, error) {
	d := f.From
	if d == nil {
		return f.Mesh, nil
	}
	if err := d.ready(ctx, f.Options); err != nil {
		return nil, err
	}
	if f.memo == nil {
		// Even a single frame may need the weights for two steps.
		f = f.With(f.Mesh)
		f.memo = &memo{}
	}
	before, after, share := d.around(f)
	carried, source, err := d.carry(ctx, f, before)
	if err != nil {
		return nil, err
	}
	if after != before {
		later, _, err := d.carry(ctx, f, after)
		if err != nil {
			return nil, err
		}
		blend(carried.PointFields, later.PointFields, share)
		blend(carried.CellFields, later.CellFields, share)
	}
	var replaced []string
	given := slices.Concat(carried.PointFields, carried.CellFields)
	kept := func(own []mesh.Field) []mesh.Field {
		return slices.DeleteFunc(slices.Clone(own), func(field mesh.Field) bool {
			isGiven := slices.ContainsFunc(given, func(g mesh.Field) bool { return g.Name == field.Name })
			if isGiven {
				replaced = append(replaced, fmt.Sprintf("%q", field.Name))
			}
			return isGiven
		})
	}
	m := *f.Mesh
	m.PointFields = append(kept(m.PointFields), carried.PointFields...)
	m.CellFields = append(kept(m.CellFields), carried.CellFields...)
	m.CornerFields = kept(m.CornerFields)
	m.Sources = slices.Concat(m.Sources, d.in.Files, source.Sources)
	if replaced != nil {
		f.Tell(fmt.Sprintf("the fields of %s replace the mesh's own: %s", d.in.Path, strings.Join(replaced, ", ")))
	}
	return &m, nil
}

// carry takes one step of the donor to the frame's mesh. It tells how that went whenever it has made new weights.
func (d *Donor) carry(ctx context.Context, f *Frame, step int) (r *transfer.Result, source *mesh.Mesh, err error) {
	if source, err = d.step(f.Options, step); err != nil {
		return nil, nil, err
	}
	isNew := false
	weights, _ := KeepBetween(f, f.Mesh, source, func() (*transfer.Map, error) {
		isNew = true
		return transfer.New(source, f.Mesh, transfer.Options{Reach: 1, Conservative: d.Conservative}), nil
	})
	if r, err = weights.Carry(ctx, source); err != nil {
		return nil, nil, fmt.Errorf("from %s: %w", d.in.Path, err)
	}
	if isNew {
		err = d.tell(ctx, f, source, step, r)
	}
	return r, source, err
}

// blend moves each real field a share of the way to the later one of its name.
func blend(fields, later []mesh.Field, share float64) {
	for _, f := range fields {
		k := slices.IndexFunc(later, func(g mesh.Field) bool { return g.Name == f.Name })
		for i := 0; k >= 0 && i < len(f.Values) && len(later[k].Values) == len(f.Values); i++ {
			f.Values[i] += share * (later[k].Values[i] - f.Values[i])
		}
	}
}

// KeepBetween is [Keep] for a value that is made from two geometries. The type of the value is its key.
func KeepBetween[V any](f *Frame, a, b *mesh.Mesh, build func() (V, error)) (V, error) {
	token, _ := Keep(f, b, secondKey[V]{}, func() (*byte, error) { return new(byte), nil })
	return Keep(f, a, firstKey[V]{token}, build)
}

type (
	secondKey[V any] struct{}
	// firstKey has a token that lasts as long as the second geometry.
	firstKey[V any] struct{ second *byte }
)
