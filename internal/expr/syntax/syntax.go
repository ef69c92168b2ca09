// Package syntax turns the text of a formula or of a result into a tree.
package syntax

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/dvb/dvb/internal/limits"
)

// ErrDepth refuses an expression that is nested past the limit.
var ErrDepth = fmt.Errorf("it is nested deeper than the limit of %d", limits.MaxFormulaDepth)

// typeset maps the signs that come with text pasted from a document.
var typeset = strings.NewReplacer("−", "-", "–", "-", "·", "*", "×", "*", "π", "pi", "\u00a0", " ")

var word = regexp.MustCompile(`[\pL\w.]+`)

// floated gives a point to a whole number that may not fit the parser's int64, as computer algebra prints them.
func floated(word string) string {
	if len(word) > 18 && strings.Trim(word, "0123456789") == "" {
		return word + ".0"
	}
	return word
}

// plainer rewords the parser's messages.
var plainer = strings.NewReplacer(
	"token EOF", "end",
	"bad number syntax:", "a product needs its *, and this is no number:",
	"compilation failed: expression exceeds maximum allowed nodes",
	fmt.Sprintf("name some of its parts, since it passes the limit of %d numbers, names and operators",
		conf.DefaultMaxNodes),
)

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
	if err != nil && strings.HasPrefix(err.Error(), "invalid integer literal") {
		tree, err = parser.Parse(word.ReplaceAllStringFunc(text, floated))
	}
	if at, ok := errors.AsType[*file.Error](err); ok {
		return nil, fmt.Errorf("%s at column %d", plainer.Replace(at.Message), at.Column+1)
	} else if err != nil {
		return nil, err
	}
	ast.Find(tree.Node, quoteGroups)
	return tree.Node, nil
}

// leadingValues counts the arguments of a function that come before the names of groups.
var leadingValues = map[string]int{"inside": 0, "point": 1}

// quoteGroups makes inside("steel") of inside(steel), so that no group is taken for a field. It returns false.
func quoteGroups(n ast.Node) bool {
	name, args, _ := Call(n)
	from, takesGroups := leadingValues[name]
	for i := from; takesGroups && i < len(args); i++ {
		if group, ok := args[i].(*ast.IdentifierNode); ok {
			args[i] = &ast.StringNode{Value: group.Value}
		}
	}
	return false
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
