package mesh

import (
	"math"
	"slices"
	"strings"
)

// A Kind is what the components of a field stand for.
type Kind string

// The kinds. The components of a list are separate numbers, which do not turn with the mesh.
const (
	Scalar    Kind = "scalar"
	Vector    Kind = "vector"
	Symmetric Kind = "symmetric"
	Matrix    Kind = "matrix"
	List      Kind = "list"
)

// A Meaning tells how a field is to be read. Component i of a vector is that along axis i.
type Meaning struct {
	Kind Kind
	// Guessed tells that little more than the number of components speaks for the kind.
	Guessed bool
	// Rows is the number of rows and of columns of a matrix, symmetric or not.
	Rows int
	// Entries gives the component that holds each entry of a matrix, or −1 where the entry is 0.
	// A matrix of more than three rows lists them one after another, and has no Entries.
	Entries [3][3]int
}

var (
	noEntries = [3][3]int{{-1, -1, -1}, {-1, -1, -1}, {-1, -1, -1}}
	// usualEntries has the symmetric matrices by their number of components, in the order xx yy zz xy yz xz.
	usualEntries = map[int][3][3]int{
		3: {{0, 2, -1}, {2, 1, -1}, {-1, -1, -1}},
		4: {{0, 3, -1}, {3, 1, -1}, {-1, -1, 2}},
		6: {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}},
	}
)

// Meaning tells what the field is. The earliest of these that says anything decides:
//
//   - labels that end in two axes, such as "xy", "SXY" or "S12", unless Kind is Vector or List;
//   - Kind, if it suits the number of components;
//   - Roles;
//   - other labels: those of the axes make a vector, and words a list;
//   - as a guess, the number of components: 2 or 3 make a vector, 6 a symmetric matrix, and a square number a matrix.
func (f *Field) Meaning() Meaning {
	if f.Components == 1 {
		return Meaning{Kind: Scalar}
	}
	if m, ok := tensorOf(f.Labels); ok && f.Kind != Vector && f.Kind != List {
		return m
	}
	n := f.Components
	has := func(role string) bool { return slices.Contains(f.Roles, role) }
	if m, ok := usual(f.Kind, n); ok {
		return m
	}
	byCount, ok := usual(Matrix, n)
	switch {
	case n <= 3:
		byCount = Meaning{Kind: Vector}
	case n == 6:
		byCount, _ = usual(Symmetric, n)
	case !ok:
		return Meaning{Kind: List}
	}
	// The labels of a 2-form, yz zx xy, name the vector that is normal to those planes.
	varying := varyingParts(f.Labels)
	switch {
	case n <= 3 && (has("Vectors") || has("Normals") || has("Tangents")), n > 3 && has("Tensors"):
		return byCount
	case has("TCoords"), n <= 4 && f.Ints != nil:
		return Meaning{Kind: List}
	case slices.Contains([]string{"x y", "x y z", "u v", "u v w", "yz zx xy"}, varying):
		return byCount
	case strings.Trim(varying, "0123456789 ") != "" && (n == 6 || strings.Trim(varying, "0123456789xyz_ ") != ""):
		return Meaning{Kind: List}
	}
	byCount.Guessed = true
	return byCount
}

// usual returns the meaning of n components of a kind in their usual order, if there is one.
func usual(kind Kind, n int) (m Meaning, ok bool) {
	m.Kind = kind
	switch kind {
	case Symmetric:
		m.Rows = 3
		m.Entries, ok = usualEntries[n]
	case Matrix:
		m.Rows, m.Entries = int(math.Sqrt(float64(n))), noEntries
		ok = m.Rows*m.Rows == n
		for c := 0; ok && m.Rows <= 3 && c < n; c++ {
			m.Entries[c/m.Rows][c%m.Rows] = c
		}
	case Vector, List:
		ok = true
	}
	return m, ok
}

// tensorOf returns the matrix whose entries the labels name. Its leading two diagonal entries must be among them.
func tensorOf(labels []string) (m Meaning, ok bool) {
	m = Meaning{Kind: Symmetric, Rows: 3, Entries: noEntries}
	for c, label := range labels {
		label = strings.ToLower(strings.TrimSpace(label))
		if len(label) < 2 {
			return m, false
		}
		i := strings.IndexByte("xyz123", label[len(label)-2]) % 3
		j := strings.IndexByte("xyz123", label[len(label)-1]) % 3
		if i < 0 || j < 0 || m.Entries[i][j] >= 0 {
			return m, false
		}
		if m.Entries[j][i] >= 0 {
			m.Kind = Matrix
		}
		m.Entries[i][j] = c
	}
	for k := range 9 {
		if i, j := k/3, k%3; m.Entries[i][j] < 0 {
			m.Entries[i][j] = m.Entries[j][i]
		}
	}
	if plane, _ := usual(Matrix, 4); m.Entries == plane.Entries && strings.HasSuffix(labels[0], "11") {
		return plane, true
	}
	return m, len(labels) > 2 && m.Entries[0][0] >= 0 && m.Entries[1][1] >= 0
}

// varyingParts returns the labels in small letters with spaces between, less the beginning and the end that all share.
func varyingParts(labels []string) string {
	parts := make([]string, len(labels))
	for i, label := range labels {
		parts[i] = strings.ToLower(strings.TrimSpace(label))
	}
	for _, trim := range []func(string) (end, rest string){
		func(s string) (string, string) { return s[:1], s[1:] },
		func(s string) (string, string) { return s[len(s)-1:], s[:len(s)-1] },
	} {
		for len(parts) > 1 && !slices.Contains(parts, "") {
			shared, _ := trim(parts[0])
			if slices.ContainsFunc(parts, func(s string) bool { end, _ := trim(s); return end != shared }) {
				break
			}
			for i := range parts {
				_, parts[i] = trim(parts[i])
			}
		}
	}
	return strings.Join(parts, " ")
}

// Symmetric tells which component holds entry (i, j), if the field has six components and is read as a symmetric
// tensor. Labels that end in two axes, such as "xy", "SXY" or "S12", give the order. Otherwise it is VTK's,
// xx yy zz xy yz xz, and labelled is false. [Field.Meaning] tells whether it is such a tensor.
func (f *Field) Symmetric() (component [3][3]int, labelled bool) {
	if m, ok := tensorOf(f.Labels); ok && len(f.Labels) == 6 && m.Kind == Symmetric {
		return m.Entries, true
	}
	return usualEntries[6], false
}

// Motion finds the two vectors in a list of degrees of freedom, such as DX DY DZ DRX DRY DRZ, or of the forces and
// moments that go with them. Each entry is a component, or −1. ok is false unless the list has both x and y.
func (f *Field) Motion() (translation, rotation [3]int, ok bool) {
	find := func(axis int, stems ...string) int {
		return slices.IndexFunc(f.Labels, func(label string) bool {
			label = strings.ToLower(strings.TrimSpace(label))
			return slices.ContainsFunc(stems, func(stem string) bool {
				return label == stem+"xyz"[axis:axis+1] || stem != "" && label == stem+"123"[axis:axis+1]
			})
		})
	}
	for axis := range 3 {
		translation[axis] = find(axis, "", "d", "u", "t", "f")
		rotation[axis] = find(axis, "r", "dr", "ur", "rot", "m")
	}
	return translation, rotation, translation[0] >= 0 && translation[1] >= 0 && f.Meaning().Kind == List
}
