package vtk

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
)

// anyCount stands for a number of values that only the array itself tells.
const anyCount = -1

// An arrayReader reads the DataArray elements of one file.
type arrayReader struct {
	*document
	ctx    context.Context
	order  binary.ByteOrder
	header scalar
	expand func(dst, src []byte) error // nil without compression
	// raw tells that the appended data is not base64, and offsets lists where its arrays start.
	raw     bool
	offsets []int
	// spent counts the bytes decoded. One bound holds for them all, as arrays may share their data.
	spent int64
	// surplus counts the arrays that were longer than they needed to be.
	surplus int
	notes   []string
}

func newArrayReader(ctx context.Context, d *document) (*arrayReader, error) {
	r := &arrayReader{document: d, ctx: ctx, order: binary.LittleEndian, header: scalar{bits: 32}}
	switch order := d.root.Attribute("byte_order"); order {
	case "BigEndian":
		r.order = binary.BigEndian
	case "LittleEndian", "":
	default:
		return nil, fmt.Errorf("the byte order %q is unknown", order)
	}
	switch header := d.root.Attribute("header_type"); header {
	case "UInt64", "Int64":
		r.header.bits = 64
	case "UInt32", "Int32", "":
	default:
		return nil, fmt.Errorf("the header type %q is unknown", header)
	}
	if name := d.root.Attribute("compressor"); name != "" {
		r.expand = decompressors[name]
		if r.expand == nil {
			return nil, source.Unsupportedf("the compressor %q is unknown", name)
		}
	}
	if e := d.root.Child("AppendedData"); e != nil {
		r.raw = e.Attribute("encoding") == "raw"
		r.collectOffsets(d.root)
		slices.Sort(r.offsets)
	}
	return r, nil
}

func (r *arrayReader) collectOffsets(e *element) {
	if at, err := offset(e); err == nil {
		r.offsets = append(r.offsets, at)
	}
	for _, child := range e.Children {
		r.collectOffsets(child)
	}
}

func offset(e *element) (int, error) { return strconv.Atoi(strings.TrimSpace(e.Attribute("offset"))) }

func (r *arrayReader) spend(bytes int) error {
	r.spent += int64(bytes)
	return limits.Expansion(r.spent, int64(r.size))
}

// field reads an array of the given number of tuples, or of anyCount.
func (r *arrayReader) field(e *element, tuples int) (mesh.Field, error) {
	components, err := count(e, "NumberOfComponents", 1)
	components = max(components, 1)
	n := anyCount
	if err == nil {
		err = limits.AtMost("components", components, limits.MaxComponents)
	}
	if err == nil && tuples == anyCount {
		tuples, err = statedTuples(e)
	}
	if err == nil && tuples != anyCount {
		n, err = limits.Product("values", tuples, components)
	}
	var f mesh.Field
	if err == nil {
		f, err = r.values(e, n)
	}
	if err == nil {
		f.Name, f.Components, f.Labels = e.Attribute("Name"), components, labels(e, components)
		err = r.spend(16 * len(f.Labels)) // One name makes room for all.
	}
	return f, r.at(e, err)
}

// statedTuples returns the length of a global array where its data does not tell: bits are padded to a byte.
func statedTuples(e *element) (int, error) {
	if !strings.EqualFold(e.Attribute("type"), "Bit") || e.Attribute("NumberOfTuples") == "" {
		return anyCount, nil
	}
	return count(e, "NumberOfTuples", 0)
}

// maxNotes bounds the notes on one file's arrays.
const maxNotes = 64

func (r *arrayReader) note(note string) {
	if len(r.notes) < maxNotes && !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
}

// noteSurplus tells of an array that holds more values than the n that are read. VTK too passes over the rest.
func (r *arrayReader) noteSurplus(e *element, found, n int) {
	r.surplus++
	r.note(r.at(e, fmt.Errorf("it holds %d values, of which the leading %d are needed and read", found, n)).Error())
}

func labels(e *element, components int) []string {
	var names []string
	for _, a := range e.Attributes {
		number, found := strings.CutPrefix(a.Name.Local, "ComponentName")
		if i, err := strconv.Atoi(number); found && err == nil && 0 <= i && i < components {
			if names == nil {
				names = make([]string, components)
			}
			names[i] = a.Value
		}
	}
	return names
}

// values reads n values, or anyCount.
func (r *arrayReader) values(e *element, n int) (mesh.Field, error) {
	t, err := scalarNamed(e.Attribute("type"))
	if err := errors.Join(err, r.ctx.Err()); err != nil {
		return mesh.Field{}, err
	}
	if isText(e) {
		return r.scan(e, t, n)
	}
	p, n, err := r.binary(e, t, n)
	if err != nil {
		return mesh.Field{}, err
	}
	f := t.newField(n)
	return f, r.convert(p, t, n, func(lo, hi int, raw []byte) error {
		t.decode(f, lo, hi, raw, r.order)
		return nil
	})
}

// indexValues is [arrayReader.values] for whole numbers of the type T.
func indexValues[T int32 | uint8](r *arrayReader, e *element, n int) ([]T, error) {
	t, err := scalarNamed(e.Attribute("type"))
	if err != nil || isText(e) || t.float {
		f, err := r.values(e, n)
		if err != nil {
			return nil, err
		}
		return indices[T](f)
	}
	p, n, err := r.binary(e, t, n)
	if err != nil {
		return nil, err
	}
	out := huge.Make[T](n)
	return out, r.convert(p, t, n, func(lo, hi int, raw []byte) error {
		return decodeIndices(t, out[:hi], lo, raw, r.order)
	})
}

func isText(e *element) bool {
	return strings.EqualFold(cmp.Or(e.Attribute("format"), "ascii"), "ascii")
}

// binary returns the payload of an array that is not text, and the number of values to read: n, or all for anyCount.
func (r *arrayReader) binary(e *element, t scalar, n int) (p payload, values int, err error) {
	var s stored
	format := strings.ToLower(e.Attribute("format"))
	switch format {
	case "binary":
		s, err = fromBase64(e.Text)
	case "appended":
		s, err = r.appendedAt(e)
	default:
		err = fmt.Errorf("the format %q is unknown", format)
	}
	if err != nil {
		return p, 0, err
	}
	want := anyCount
	if n != anyCount {
		want = t.bytes(n)
	}
	if p, err = r.unpack(s, want); err != nil {
		return p, 0, err
	}
	found := 8 * p.size / t.bits
	switch {
	case n == anyCount && t.bytes(found) != p.size:
		return p, 0, fmt.Errorf("%d bytes do not make values of %d bits", p.size, t.bits)
	case n == anyCount:
		n = found
	case found > n && t.bits > 1: // Bits are padded.
		r.noteSurplus(e, found, n)
	}
	return p, n, errors.Join(limits.Count("values", n), r.spend(max(n-p.size, 0))) // Bits grow most.
}

func (r *arrayReader) scan(e *element, t scalar, n int) (mesh.Field, error) {
	s := text.NewScanner(e.Text)
	found, inWord := 0, false
	for _, c := range s.Data {
		if !inWord && !text.IsSpace(c) {
			found++
		}
		inWord = !text.IsSpace(c)
	}
	switch {
	case n == anyCount:
		n = found
	case found < n:
		return mesh.Field{}, fmt.Errorf("it holds %d values, but %d are needed", found, n)
	case found > n:
		r.noteSurplus(e, found, n)
	}
	f := t.scan(s, n)
	if s.Err() != nil { // Scan again behind blank lines, so that the error has the file's own line.
		s = text.NewScanner(append(bytes.Repeat([]byte("\n"), e.TextLine-1), e.Text...))
		t.scan(s, n)
	}
	return f, s.Err()
}

// appendedAt returns the appended data from the offset of e on.
func (r *arrayReader) appendedAt(e *element) (stored, error) {
	at, err := offset(e)
	if err != nil {
		return stored{}, fmt.Errorf("the offset %q is not a whole number", e.Attribute("offset"))
	}
	if at < 0 || at > len(r.appended) {
		return stored{}, fmt.Errorf(
			"the offset %d is outside the %d bytes of appended data; the file may be cut short", at, len(r.appended))
	}
	if r.raw {
		return fromRaw(r.appended[at:]), nil
	}
	end := len(r.appended)
	next, _ := slices.BinarySearch(r.offsets, at+1)
	if next < len(r.offsets) {
		end = min(end, r.offsets[next])
	}
	encoded, _, _ := bytes.Cut(r.appended[at:end], []byte("<"))
	if err := r.spend(len(encoded)); err != nil {
		return stored{}, err
	}
	return fromBase64(encoded)
}
