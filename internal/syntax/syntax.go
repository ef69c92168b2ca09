// Package syntax turns the text of a formula or of a result into a tree.
package syntax

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/dvb/dvb/internal/limits"
)

// ErrDepth refuses an expression that is nested past the limit.
var ErrDepth = fmt.Errorf("it is nested deeper than the limit of %d", limits.MaxFormulaDepth)

// typeset maps the signs that come with text pasted from a document.
var typeset = strings.NewReplacer("−", "-", "·", "*", "×", "*", "π", "pi", "\u00a0", " ")

// Parse returns the tree of text.
func Parse(text string) (ast.Node, error) {
	text = typeset.Replace(text)
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("the formula is empty")
	}
	// The parser would take the rest of the line for a comment.
	if strings.Contains(text, "//") || strings.Contains(text, "/*") {
		return nil, errors.New(`"//" and "/*" are not operators`)
	}
	tree, err := parser.Parse(text)
	if at, ok := errors.AsType[*file.Error](err); ok {
		return nil, fmt.Errorf("%s at column %d", strings.Replace(at.Message, "token EOF", "end", 1), at.Column+1)
	} else if err != nil {
		return nil, err
	}
	return tree.Node, nil
}

// IsName reports whether text can stand as a name in an expression.
func IsName(text string) bool {
	tree, _ := Parse(text)
	name, ok := tree.(*ast.IdentifierNode)
	return ok && name.Value == text
}

// Call returns the parts of n if it is a function call.
func Call(n ast.Node) (name string, args []ast.Node, ok bool) {
	switch n := n.(type) {
	case *ast.BuiltinNode:
		return n.Name, n.Arguments, true
	case *ast.CallNode:
		if callee, ok := n.Callee.(*ast.IdentifierNode); ok {
			return callee.Value, n.Arguments, true
		}
	}
	return "", nil, false
}

// Quote quotes a formula for a message, shortened if it is long.
func Quote(text string) string {
	if runes := []rune(text); len(runes) > 80 {
		text = string(runes[:77]) + "..."
	}
	return strconv.Quote(text)
}
