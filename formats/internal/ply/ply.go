// Package ply reads the Stanford polygon format, ASCII and binary.
package ply

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// Detect reports whether a file's opening text is PLY.
func Detect(head []byte) bool {
	return bytes.EqualFold(text.NewScanner(head).Line(), []byte("ply"))
}

// Read returns the mesh in data, and keeps no reference to it.
func Read(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	data, err := text.Narrow(data)
	if err != nil {
		return nil, err
	}
	d := decoder{Scanner: text.NewScanner(newlines(data))}
	d.More()
	format, elements := d.readHeader()
	points := slices.IndexFunc(elements, func(e element) bool { return e.name == "vertex" })
	if points < 0 || d.Err() != nil {
		return nil, d.Failf("the header declares no vertex element")
	}
	for i := range elements {
		d.readElement(ctx, &elements[i], elements[points].count)
		if d.Err() != nil {
			return nil, fmt.Errorf("in the element %q, %w", elements[i].name, d.Err())
		}
	}
	b := builder{Mesh: &mesh.Mesh{Format: format}, valueLimit: limits.FileExpanded(len(data)) / 8}
	if d.More() {
		b.Notes = append(b.Notes,
			fmt.Sprintf("what follows the declared elements, from byte %d of %d, is not read", d.Pos, len(d.Data)))
	}
	return b.Mesh, b.build(elements, points)
}

// newlines mends bare carriage returns, but not in the data of a binary file.
func newlines(data []byte) []byte {
	header, _, _ := bytes.Cut(data, []byte("end_header"))
	if !bytes.Contains(header, []byte("binary_")) {
		return text.Newlines(data)
	}
	if bytes.IndexByte(header, '\n') >= 0 {
		return data
	}
	end := min(len(header)+len("end_header\r"), len(data))
	return slices.Concat(text.Newlines(data[:end]), data[end:])
}

// readElement fills the columns of e, in a file with so many points.
func (d decoder) readElement(ctx context.Context, e *element, points int64) {
	size, roles := 0, make([]role, len(e.properties))
	for k, p := range e.properties {
		roles[k] = e.role(p)
		if p.isList() {
			size += d.size(p.length)
		} else {
			size += d.size(p.item)
		}
	}
	if size == 0 || !d.Check(limits.Fits("records", e.count, size, d.Remaining())) {
		return
	}
	for k := range e.properties {
		e.properties[k].values = make([]float64, 0, e.count)
	}
	for i := int64(0); i < e.count && d.Err() == nil; i++ {
		if i%4096 == 0 {
			d.Check(ctx.Err())
		}
		for k := range e.properties {
			d.readValue(&e.properties[k], roles[k], points)
		}
	}
}

func (d decoder) readValue(p *property, use role, points int64) {
	n := 1
	if p.isList() {
		n = int(d.number(p.length))
		if !d.Check(limits.Fits("list items", n, d.size(p.item), d.Remaining())) {
			return
		}
		p.ends = append(p.ends, len(p.values)+n)
		if n == 0 && use == corners {
			d.Check(errors.New("a face has no vertices"))
		}
	}
	for ; n > 0 && d.Err() == nil; n-- {
		x := d.number(p.item)
		isPoint := x >= 0 && x < float64(points) && x == float64(int32(x))
		if use == coordinate {
			source.Finite(d.Scanner, x)
		} else if use != attribute && !isPoint && (use != strip || x != -1) {
			d.Check(fmt.Errorf("there is no vertex %v; the file has %d, counted from 0", x, points))
		}
		p.values = append(p.values, x)
	}
}
