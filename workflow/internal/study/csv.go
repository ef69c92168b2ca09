package study

import (
	"bufio"
	"encoding/csv"
	"slices"
	"strconv"

	"github.com/dvb/dvb/workflow/internal/chart"
)

// A record is a row of the table, by column. An absent column is empty.
type record map[string]string

func newRecord(name string, level, cells int, h float64) record {
	return record{
		"result": chart.Text(name), "level": strconv.Itoa(level), "cells": strconv.Itoa(cells), "h": chart.Number(h),
	}
}

// set fills a column, unless x is nil.
func (r record) set(column string, x *float64) {
	if x != nil {
		r[column] = chart.Number(*x)
	}
}

func (r *Report) writeCSV(w *bufio.Writer) error {
	columns := []string{"result", "scheme", "level", "cells", "h", "rms", "max", "order", "exact"}
	if len(r.Fields) > 0 {
		columns = append(columns, "l2", "h1", "l2_order", "h1_order")
	}
	if len(r.Quantities) > 0 {
		columns = append(columns, "value", "extrapolated", "gci", "behaviour")
	}
	table := [][]string{columns}
	for _, rec := range slices.Concat(r.fieldRecords(), r.quantityRecords(), r.resultRecords()) {
		row := make([]string, len(columns))
		for i, column := range columns {
			row[i] = rec[column]
		}
		table = append(table, row)
	}
	return csv.NewWriter(w).WriteAll(table)
}

func (r *Report) fieldRecords() (records []record) {
	for _, name := range r.FieldNames {
		f := r.Fields[name]
		for i, h := range f.H {
			rec := newRecord(name, i, f.Cells[i], h)
			rec.set("l2", &f.L2[i])
			rec.set("h1", &f.H1[i])
			rec.set("max", &f.Max[i])
			if i > 0 && f.L2Order != nil {
				rec.set("l2_order", new(orderBetween(f.H, f.L2, i)))
			}
			if i > 0 && f.H1Order != nil {
				rec.set("h1_order", new(orderBetween(f.H, f.H1, i)))
			}
			records = append(records, rec)
		}
	}
	return records
}

func (r *Report) quantityRecords() (records []record) {
	for _, name := range r.QuantityNames {
		q := r.Quantities[name]
		for i, h := range q.H {
			records = append(records, newRecord(name, i, q.Cells[i], h))
			records[len(records)-1].set("value", &q.Values[i])
		}
		finest := records[len(records)-1]
		finest.set("order", q.Order)
		finest.set("extrapolated", q.Extrapolated)
		finest.set("gci", q.GCI)
		finest["behaviour"] = string(q.Behaviour)
	}
	return records
}

func (r *Report) resultRecords() (records []record) {
	for _, name := range r.Names {
		result := r.Results[name]
		for i, h := range result.H {
			rec := newRecord(name, i, r.Cells[i], h)
			rec["scheme"], rec["exact"] = string(r.Scheme), strconv.FormatBool(result.Exact)
			rec.set("rms", &result.RMS[i])
			rec.set("max", &result.Max[i])
			if i > 0 && !result.Exact {
				rec.set("order", new(result.OrderAt(i)))
			}
			records = append(records, rec)
		}
	}
	return records
}
