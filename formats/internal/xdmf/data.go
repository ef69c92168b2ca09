package xdmf

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// An array is the content of a DataItem, in ints or, when that is nil, in values.
type array struct {
	shape  []int
	values []float64
	ints   []int64
	// numberType is the [mesh.Field.Type].
	numberType string
}

func (a array) len() int { return len(a.values) + len(a.ints) }

func (a array) reals() []float64 { return assemble.Reals(a.field("", 1)) }

func (a array) field(name string, components int) mesh.Field {
	return mesh.Field{Name: name, Components: components, Values: a.values, Ints: a.ints, Type: a.numberType}
}

// A store reads the DataItems of one time step.
type store struct {
	ctx   context.Context
	files map[string]*hdf5.File
	// budget is how many more values may be read, since items can name the same data over and over.
	budget   int64
	notes    []string
	unwanted source.Unwanted
}

func (s *store) close() {
	for _, f := range s.files {
		f.Close()
	}
}

func (s *store) spend(e *element, values int) error {
	s.budget -= int64(values)
	if s.budget < 0 {
		return e.errorf("%w", source.Unsupportedf("the data items come to far more than their files hold"))
	}
	return s.ctx.Err()
}

// read returns the content of a DataItem that lies within depth others.
func (s *store) read(e *element, depth int) (a array, err error) {
	const overhead = 1 << 10
	if err := limits.AtMost("levels of nesting", depth, limits.MaxXMLDepth); err != nil {
		return a, e.errorf("%w", err)
	} else if err := s.spend(e, overhead); err != nil {
		return a, err
	}
	kind := e.keyword("uniform", "ItemType", "Type")
	switch kind {
	case "uniform":
		a, err = s.readUniform(e)
	case "hyperslab":
		a, err = s.readSlab(e, depth)
	case "function":
		a, err = s.readFunction(e, depth)
	default:
		err = e.errorf("%w", source.Unsupportedf("the ItemType %q cannot be read", kind))
	}
	if err != nil {
		return a, err
	}
	return a, cmp.Or(s.spend(e, a.len()), s.reshape(&a, e))
}

// reshape gives a the Dimensions of e, if it has any. Rows that the data has beyond those are left out, with a note.
func (s *store) reshape(a *array, e *element) error {
	shape, err := e.counts("Dimensions")
	if shape == nil {
		return err
	}
	n, err := limits.Product("values", shape...)
	if err != nil {
		return e.errorf("%w", err)
	}
	stated, found := hdf5.FormatShape(shape), hdf5.FormatShape(a.shape)
	rowsAgree := len(a.shape) == 1 || slices.Equal(a.shape[1:], shape[1:])
	if n > a.len() || n < a.len() && !rowsAgree {
		return e.errorf("has the Dimensions %s, but its data has the shape %s", stated, found)
	}
	if n < a.len() {
		const maxNotes = 64
		a.values, a.ints = a.values[:min(n, len(a.values))], a.ints[:min(n, len(a.ints))]
		note := e.errorf("its data has the shape %s, of which the leading %s is read", found, stated).Error()
		if len(s.notes) < maxNotes && !slices.Contains(s.notes, note) {
			s.notes = append(s.notes, note)
		}
	}
	a.shape = shape
	return nil
}

// child reads the DataItem of a Topology, an Attribute or the like.
func (s *store) child(e *element) (array, error) {
	item := e.one("DataItem")
	if item == nil {
		return array{}, e.errorf("has no DataItem")
	}
	return s.read(item, 0)
}

func (s *store) readUniform(e *element) (array, error) {
	switch format := e.keyword("xml", "Format"); format {
	case "xml":
		return readInline(e)
	case "hdf", "hdf5", "h5":
		d, err := s.dataset(e)
		if err != nil {
			return array{}, err
		}
		return readRows(e, d, 0, d.Rows())
	case "binary":
		return readBinary(e)
	default:
		return array{}, e.errorf("%w", source.Unsupportedf("the Format %q cannot be read", format))
	}
}

// heavyPath splits FILE:DATASET at the earliest colon that a slash follows, or else at the earliest.
// A drive's does not count.
var heavyPath = regexp.MustCompile(`(?s)^((?:[A-Za-z]:[/\\])?(?:\w+://)?.+?):(/.*)$|^((?:[A-Za-z]:[/\\])?.+?):(.*)$`)

// heavyData returns the file that holds the data of e, and the place within it.
func heavyData(e *element) (file, dataset string, ok bool) {
	if e.Name != "DataItem" || e.target != nil || e.keyword("xml", "Format") == "xml" {
		return "", "", false
	}
	file = string(bytes.TrimSpace(e.Text))
	if e.keyword("", "Format") == "binary" {
		return file, "", true
	} else if match := heavyPath.FindStringSubmatch(file); match != nil {
		return match[1] + match[3], strings.TrimSpace(match[2] + match[4]), true
	}
	return "", "", false
}

func (s *store) dataset(e *element) (*hdf5.Array, error) {
	name, inner, ok := heavyData(e)
	if !ok {
		return nil, e.errorf("%s is not of the form FILE:/DATASET", text.Quote(bytes.TrimSpace(e.Text)))
	}
	path, err := e.doc.locate(name)
	if err != nil {
		return nil, e.errorf("%w", err)
	}
	if s.files[path] == nil {
		const maxOpen = 64
		if len(s.files) == maxOpen {
			s.close()
			clear(s.files)
		}
		f, err := hdf5.Open(path)
		if err != nil {
			return nil, e.errorf("%s: %w", path, err)
		}
		s.files[path] = f
	}
	d, err := s.files[path].Child(inner).Dataset()
	if err != nil {
		return nil, e.errorf("%s: %w", path, err)
	}
	return d, nil
}

// readRows goes by the dataset's own type, which the XML often misstates.
func readRows(e *element, d *hdf5.Array, lo, n int) (a array, err error) {
	a.shape = append([]int{n}, d.Shape[min(1, len(d.Shape)):]...)
	a.numberType = hdfmesh.Type(d)
	if d.Class == hdf5.Integer {
		a.ints, err = hdf5.ReadBits(d, lo, n)
	} else {
		a.values, err = hdf5.ReadRows[float64](d, lo, n)
	}
	if err != nil {
		name, _, _ := heavyData(e)
		return a, e.errorf("%s: %w", name, err)
	}
	return a, nil
}

// numberType returns "float", "int", "uint", "char" or the like.
func numberType(e *element) string { return e.keyword("float", "NumberType", "DataType") }

// precision returns the bytes in a number of e.
func precision(e *element) (int, error) {
	usual := map[string]int{"char": 1, "uchar": 1, "short": 2, "ushort": 2}[numberType(e)]
	return e.count(cmp.Or(usual, 4), "Precision")
}

// integerType returns the [mesh.Field.Type] of an item of integers, or "" if it states none that exists.
func integerType(e *element) string {
	width, _ := precision(e)
	name := fmt.Sprint("Int", 8*width)
	if strings.HasPrefix(numberType(e), "u") {
		name = "U" + name
	}
	if vtkcell.Scalar(name).Size() == 0 {
		return ""
	}
	return name
}

func parseInteger(word []byte, numberType string) (int64, bool) {
	if numberType != string(vtkcell.UInt64) {
		return text.ParseInt(word)
	}
	v, err := strconv.ParseUint(string(word), 10, 64)
	return int64(v), err == nil
}

func readInline(e *element) (a array, err error) {
	if numberType(e) == "string" {
		return a, e.errorf("%w", source.Unsupportedf("holds text, not numbers"))
	}
	shape, _ := e.counts("Dimensions")
	expected, _ := limits.Product("values", shape...)
	expected = min(expected, len(e.Text)/2+1)
	if numberType(e) == "float" {
		a.values = make([]float64, 0, expected)
	} else {
		a.ints, a.numberType = make([]int64, 0, expected), integerType(e)
	}
	for s := text.NewScanner(e.Text); s.More(); {
		word := s.Word()
		if a.ints != nil {
			if v, ok := parseInteger(word, a.numberType); ok {
				a.ints = append(a.ints, v)
				continue
			}
			a.values, a.ints, a.numberType = a.reals(), nil, ""
		}
		v, ok := text.ParseFloat(word)
		if !ok {
			return a, e.doc.errorAt(e.LineAt(s.Pos-1), fmt.Errorf("%s is not a number", text.Quote(word)))
		}
		a.values = append(a.values, v)
	}
	a.shape = []int{a.len()}
	return a, nil
}

// indices returns the values of a, which may be stored as floats.
func (a array) indices(e *element) ([]int32, error) {
	if err := limits.Count("indices", a.len()); err != nil {
		return nil, e.errorf("%w", err)
	}
	if a.ints != nil {
		return indices(e, a.ints)
	}
	return indices(e, a.values)
}

func indices[T int64 | float64](e *element, values []T) ([]int32, error) {
	out := make([]int32, len(values))
	for i, v := range values {
		out[i] = int32(v)
		if T(out[i]) != v || v < 0 {
			return nil, e.errorf("entry %d is %v, which is no index", i, v)
		}
	}
	return out, nil
}
