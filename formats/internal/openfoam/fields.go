package openfoam

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

var (
	fieldClass = regexp.MustCompile(
		`^(vol|surface|point)(Scalar|Vector|SphericalTensor|SymmTensor|Tensor)Field(::\w*Internal\w*)?$`)
	// backup matches the files that OpenFOAM passes over.
	backup = regexp.MustCompile(`^\.|~$|\.(orig|bak|BAK|old|save)$`)
)

// types has a field of each of OpenFOAM's types. A spherical tensor is the number that multiplies the identity.
var types = map[string]mesh.Field{
	"Scalar":          {Components: 1},
	"SphericalTensor": {Components: 1},
	"Vector":          {Components: 3, Kind: mesh.Vector},
	"SymmTensor":      {Components: 6, Kind: mesh.Symmetric, Labels: fields.XDMFOrder},
	"Tensor":          {Components: 9, Kind: mesh.Matrix},
}

// An unknownError tells that a value is code or a macro, which cannot be known from the files.
type unknownError string

func (e unknownError) Error() string { return "it depends on " + string(e) }

// A field is one that is being read, a part at a time.
type field struct {
	mesh.Field
	class string
	// place is vol, surface or point, and isBare tells that there are no values on the patches.
	place  string
	isBare bool
}

func (r *reader) readFields() error {
	if r.time == constant {
		return nil
	}
	folders, files := r.list(r.time.name, r.name)
	var others, onFaces []string
	for _, name := range slices.DeleteFunc(files, backup.MatchString) {
		if r.root.Unwanted.Has(name) {
			continue
		}
		f, err := r.readField(name)
		unknown, isUnknown := errors.AsType[unknownError](err)
		switch {
		case isUnknown:
			assemble.Notef(r.m, "field %q is left out at time %s: %v, and no code is run", name, r.time.name, unknown)
		case err != nil:
			return err
		case f.place == "":
			others = append(others, name)
		case f.place == "point":
			r.m.PointFields = append(r.m.PointFields, fields.Standard(f.Field))
		default:
			r.m.CellFields = append(r.m.CellFields, fields.Standard(f.Field))
			if f.place == "surface" {
				onFaces = append(onFaces, name)
			}
		}
	}
	if slices.Contains(folders, "lagrangian") {
		others = append(others, "lagrangian")
	}
	if slices.Contains(folders, "finite-area") {
		others = append(others, "finite-area")
	}
	if others != nil {
		assemble.Notef(r.m, "these are no fields of the volume mesh, and are left out: %s", strings.Join(others, ", "))
	}
	if onFaces != nil {
		assemble.Notef(r.m, "fields on faces are kept only on patches and face zones: %s", strings.Join(onFaces, ", "))
	}
	return nil
}

// readField returns a field with no place if the file is of another class.
func (r *reader) readField(name string) (*field, error) {
	f := new(field)
	for _, p := range r.parts {
		err := r.parse(p.rank, path.Join(r.time.name, r.name, name), func(in *parser) {
			if p == r.parts[0] {
				in.Check(r.begin(f, name, in.class))
			}
			if f.place == "" {
				return
			}
			d := new(dictionary)
			in.entries(d, 0)
			switch {
			case in.unrun != "":
				in.refusal = unknownError(in.unrun)
			case in.Err() != nil:
			case in.class != f.class:
				in.refuse("it is a %s, but a %s for another processor", in.class, f.class)
			default:
				in.refusal = r.fill(f, p, d)
			}
		})
		if err != nil || f.place == "" {
			return f, err
		}
	}
	return f, nil
}

// begin makes room for a field of a class.
func (r *reader) begin(f *field, name, class string) error {
	match := fieldClass.FindStringSubmatch(class)
	if match == nil {
		return nil
	}
	*f = field{types[match[2]], class, match[1], match[3] != ""}
	f.Name = name
	rows := r.m.NumCells()
	if f.place == "point" {
		rows = r.m.NumPoints()
	}
	n, err := limits.Product("values", rows, f.Components)
	f.Values = assemble.Unknown(n)
	return err
}

// fill gives f the values of one part.
func (r *reader) fill(f *field, p *part, d *dictionary) error {
	key, n := "internalField", map[string]int{"vol": p.cells, "surface": len(p.neighbor), "point": p.points}[f.place]
	if f.isBare {
		key = "value"
	}
	inner, err := tuples(d, key, n, f.Components)
	switch {
	case err != nil:
		return err
	case f.place == "point":
		scatter(f.Values, f.Components, p.pointRows, inner)
		return nil
	case f.place == "vol":
		scatter(f.Values, f.Components, p.cellRows, inner)
	}
	if f.isBare {
		return nil
	}
	conditions := d.last("boundaryField").dict
	if conditions == nil {
		return errors.New("there is no boundaryField; the file may be cut short")
	}
	if f.place == "surface" {
		// Only the versions from openfoam.com say which fields are fluxes.
		f.Nodal = f.Components == 1 && (d.word("oriented") == "oriented" || strings.Contains(f.Name, "phi") ||
			strings.Contains(f.Name, "Phi"))
		return f.fillFaces(p, inner, conditions)
	}
	for _, own := range p.patches {
		if row, isCell := p.patchRows[own]; isCell && own.size > 0 {
			values, err := r.patchValues(f, p, own, conditions.ofPatch(own), inner)
			if err != nil {
				return fmt.Errorf("patch %q: %w", own.name, err)
			}
			copy(f.Values[row*f.Components:], values)
		}
	}
	return nil
}

// fillFaces gives a surface field its values on patches and face zones. A flux changes sign where a zone flips a face.
func (f *field) fillFaces(p *part, all []float64, conditions *dictionary) error {
	width := f.Components
	all = slices.Clip(all)
	for _, own := range p.patches {
		values := assemble.Unknown(own.size * width)
		if d := conditions.ofPatch(own); own.kind == "empty" && f.Nodal {
			clear(values)
		} else if own.kind != "empty" && d.values("value") != nil {
			var err error
			if values, err = tuples(d, "value", own.size, width); err != nil {
				return fmt.Errorf("patch %q: %w", own.name, err)
			}
		}
		if row, isCell := p.patchRows[own]; isCell {
			copy(f.Values[row*width:], values)
		}
		if p.zoneFaces != nil {
			all = append(all, values...)
		}
	}
	for _, z := range p.zoneFaces {
		copy(f.Values[z.row*width:][:width], all[z.face*width:])
		if z.flipped && f.Nodal {
			f.Values[z.row] *= -1
		}
	}
	return nil
}

// tuples returns an entry that gives n tuples: uniform, or each its own.
func tuples(d *dictionary, key string, n, width int) ([]float64, error) {
	values := d.values(key)
	if len(values) == 0 {
		return nil, fmt.Errorf("there is no %s", key)
	}
	for _, v := range values {
		if v.unknown != "" {
			return nil, unknownError(v.unknown)
		}
	}
	last := d.last(key)
	count, isUniform := 1, values[0].word != "nonuniform"
	var numbers []float64
	var err error
	switch {
	case last.array != nil:
		numbers, count = last.array.reals, last.array.n
		isUniform = count == n && len(numbers) == width
	case isUniform:
		numbers, err = appendTuple(nil, last, width)
	default:
		count = len(last.list)
		for i := 0; i < count && count == n && err == nil; i++ {
			numbers, err = appendTuple(numbers, last.list[i], width)
		}
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", key, err)
	case isUniform:
		return slices.Repeat(numbers, n), nil
	case count != n:
		return nil, fmt.Errorf("%s has %d values, where the mesh needs %d", key, count, n)
	case n > 0 && len(numbers) != n*width:
		return nil, fmt.Errorf("%s is a %s, which does not suit the class of the field", key, last.word)
	}
	return numbers[:n*width], nil
}

// appendTuple appends a number, or a list of width numbers.
func appendTuple(numbers []float64, v value, width int) ([]float64, error) {
	items := v.list
	if items == nil {
		items = []value{v}
	}
	for _, item := range items {
		x, ok := text.ParseFloat([]byte(item.word))
		if item.unknown != "" {
			return nil, unknownError(item.unknown)
		} else if !ok {
			return nil, fmt.Errorf("%s is not a number", text.Quote([]byte(item.word)))
		}
		numbers = append(numbers, x)
	}
	if len(items) != width {
		return nil, fmt.Errorf("a value has %d components, not %d", len(items), width)
	}
	return numbers, nil
}
