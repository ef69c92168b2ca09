package chart

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/dvb/dvb/internal/codec/table"
)

// Number returns a number for a CSV table, with all its digits.
func Number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// Text returns a user's text for a CSV table. A spreadsheet would run one that starts like a formula.
func Text(text string) string { return table.Text(text) }

// Printable returns a user's text as one line without tabs.
func Printable(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsPrint(c) {
			return c
		}
		return ' '
	}, text)
}
