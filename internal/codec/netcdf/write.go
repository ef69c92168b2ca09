package netcdf

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
)

// A Plan is a classic file in the making. It is written with 64-bit offsets, or in the 64-bit data form if it has
// 64-bit integers or a variable of 4 GiB. Values are a string or a slice of byte, int32, int64, float32 or float64.
type Plan struct {
	// Attributes are those of the whole file.
	Attributes []Attribute

	dimensions []dimension
	variables  []*planned
}

// An Attribute is a small named array.
type Attribute struct {
	Name   string
	Values any
}

// A Dimension stands for a named length of a [Plan].
type Dimension int

type dimension struct {
	name   string
	length int
}

type planned struct {
	Attribute
	dimensions []Dimension
	attributes []Attribute
	// record tells that the variable has size bytes in each record, and not in all.
	record      bool
	size, begin int
}

// Dimension adds a dimension. One may have the length 0, which makes it the one that counts records.
func (p *Plan) Dimension(name string, length int) Dimension {
	p.dimensions = append(p.dimensions, dimension{name, length})
	return Dimension(len(p.dimensions) - 1)
}

// Variable adds a variable. If its leading dimension counts records, its values only tell the type.
func (p *Plan) Variable(name string, values any, dimensions []Dimension, attributes ...Attribute) {
	v := &planned{Attribute: Attribute{name, values}, dimensions: dimensions, attributes: attributes}
	kind, _ := describe(values)
	v.size = widths[kind]
	for _, d := range dimensions {
		v.record = v.record || p.dimensions[d].length == 0
		v.size *= max(p.dimensions[d].length, 1)
	}
	p.variables = append(p.variables, v)
}

// describe returns the type and the number of some values.
func describe(values any) (kind, n int) {
	switch values := values.(type) {
	case string:
		return typeChar, len(values)
	case []byte:
		return typeChar, len(values)
	case []int32:
		return typeInt, len(values)
	case []int64:
		return typeInt64, len(values)
	case []float32:
		return typeFloat, len(values)
	case []float64:
		return typeDouble, len(values)
	}
	return 0, 0
}

// Write writes the file. For each record it calls record, which must hand put the values of each record variable,
// in the order in which they were added.
func (p *Plan) Write(w io.Writer, records int, record func(i int, put func(values any)) error) error {
	fixed := slices.DeleteFunc(slices.Clone(p.variables), func(v *planned) bool { return v.record })
	recorded := slices.DeleteFunc(slices.Clone(p.variables), func(v *planned) bool { return !v.record })
	at := len(p.header(records))
	for _, v := range slices.Concat(fixed, recorded) {
		v.begin = at
		at += padded(v.size)
	}
	e := &encoder{out: w, buffer: p.header(records)}
	for _, v := range fixed {
		e.variable(v, v.Values)
	}
	for i := 0; i < records && e.err == nil; i++ {
		next := 0
		err := record(i, func(values any) {
			e.variable(recorded[next%len(recorded)], values)
			next++
		})
		if err != nil {
			return err
		}
		if next != len(recorded) {
			return fmt.Errorf("record %d has %d variables, not %d", i, next, len(recorded))
		}
	}
	e.flush()
	return e.err
}

func (p *Plan) header(records int) []byte {
	e := &encoder{buffer: []byte("CDF\x02")}
	for _, v := range p.variables {
		kind, _ := describe(v.Values)
		if kind == typeInt64 || v.size > math.MaxUint32-3 {
			e.wide, e.buffer[3] = true, 5
		}
	}
	e.count(records)
	e.list(tagDimensions, len(p.dimensions))
	for _, d := range p.dimensions {
		e.counted(d.name)
		e.count(d.length)
	}
	e.attributes(p.Attributes)
	e.list(tagVariables, len(p.variables))
	for _, v := range p.variables {
		e.counted(v.Name)
		e.count(len(v.dimensions))
		for _, d := range v.dimensions {
			e.count(int(d))
		}
		e.attributes(v.attributes)
		e.kind(v.Values)
		e.count(padded(v.size))
		e.buffer = binary.BigEndian.AppendUint64(e.buffer, uint64(v.begin))
	}
	return e.buffer
}
