package transfer_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dvb/dvb/discretize/field/transfer"
	"github.com/dvb/dvb/formats/mesh"
)

func Example() {
	square := []float64{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0}
	heat := mesh.Field{Name: "heat", Components: 1, Values: []float64{2, 6}}
	source := &mesh.Mesh{Points: square, CellFields: []mesh.Field{heat}}
	source.AddCell(mesh.Triangle, 0, 1, 2)
	source.AddCell(mesh.Triangle, 0, 2, 3)
	target := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 1, 0.5, 0, 0, 0.5, 0}}
	target.AddCell(mesh.Quad, 0, 1, 2, 3)

	carried, err := transfer.New(source, target, transfer.Options{}).Carry(context.Background(), source)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", carried.CellFields[0].Values)
	// Output: [3.000]
}
