package mesh

import (
	"fmt"
	"strings"
	"testing"
)

func TestMeaningFollowsLabelsKindAndRoles(t *testing.T) {
	const usual6, byRows = " 3 [[0 3 5] [3 1 4] [5 4 2]]", " 3 [[0 1 2] [3 4 5] [6 7 8]]"
	labelled := func(labels string) Field {
		return Field{Components: len(strings.Fields(labels)), Labels: strings.Fields(labels)}
	}
	for _, c := range []struct {
		Field
		want string
	}{
		{Field{Components: 1}, "scalar"},
		{Field{Components: 3}, "vector?"},
		{Field{Components: 3, Roles: []string{"Normals"}}, "vector"},
		{Field{Components: 3, Ints: []int64{}}, "list"},
		{Field{Components: 2, Roles: []string{"TCoords"}}, "list"},
		{Field{Components: 4}, "matrix? 2 [[0 1 -1] [2 3 -1] [-1 -1 -1]]"},
		{Field{Components: 4, Kind: Symmetric}, "symmetric 3 [[0 3 -1] [3 1 -1] [-1 -1 2]]"},
		{Field{Components: 5, Kind: Matrix}, "list"},
		{Field{Components: 6}, "symmetric?" + usual6},
		{Field{Components: 6, Roles: []string{"Tensors"}}, "symmetric" + usual6},
		{Field{Components: 6, Kind: Vector}, "vector"},
		{labelled("DX DY"), "vector"},
		{labelled("x-velocity y-velocity z-velocity"), "vector"},
		{labelled("yz zx xy"), "vector"},
		{labelled("D1 D2 D3"), "vector?"},
		{labelled("DX DY DRZ"), "list"},
		{labelled("red green blue"), "list"},
		{labelled("DX DY DZ DRX DRY DRZ"), "list"},
		{labelled("MAG1 MAG2 MAG3 PHA1 PHA2 PHA3"), "list"},
		{labelled("NXX NYY NXY MXX MYY MXY"), "list"},
		{labelled("0_x 0_y 0_z 1_x 1_y 1_z"), "list"},
		{labelled("SXX SYY SZZ SXY SYZ SZX"), "symmetric" + usual6},
		{labelled("S11 S22 S33 S12 S13 S23"), "symmetric 3 [[0 3 4] [3 1 5] [4 5 2]]"},
		{labelled("xx xy yy"), "symmetric 3 [[0 1 -1] [1 2 -1] [-1 -1 -1]]"},
		{labelled("xx yx zx xy yy zy xz yz zz"), "matrix 3 [[0 3 6] [1 4 7] [2 5 8]]"},
		{labelled("x_x x_y x_z y_x y_y y_z z_x z_y z_z"), "matrix?" + byRows},
		{labelled("a b c d"), "list"},
	} {
		m := c.Meaning()
		got := string(m.Kind)
		if m.Guessed {
			got += "?"
		}
		if m.Rows > 0 {
			got += fmt.Sprint(" ", m.Rows, m.Entries)
		}
		if got != c.want {
			t.Errorf("%+v is %s, want %s", c.Field, got, c.want)
		}
	}
	f := labelled("DX DY DRZ")
	if along, about, ok := f.Motion(); !ok || along != [3]int{0, 1, -1} || about != [3]int{-1, -1, 2} {
		t.Errorf("a plane beam moves by %v and turns by %v", along, about)
	}
}
