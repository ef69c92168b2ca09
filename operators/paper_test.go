package operators_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/testing/testenv"
)

// declared returns the functions, methods and types of the module, as folder.Name or folder.Type.Method.
func declared(t *testing.T) map[string]bool {
	names := map[string]bool{}
	err := filepath.WalkDir(testenv.Root(t), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		prefix := filepath.Base(filepath.Dir(path)) + "."
		ast.Inspect(file, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.TypeSpec:
				names[prefix+node.Name.Name] = true
			case *ast.FuncDecl:
				names[prefix+receiver(node)+node.Name.Name] = true
				return false
			}
			return true
		})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

// receiver returns "Type." for a method, and "" for a function.
func receiver(f *ast.FuncDecl) string {
	if f.Recv != nil {
		for node := range ast.Preorder(f.Recv.List[0].Type) {
			if name, ok := node.(*ast.Ident); ok {
				return name.Name + "."
			}
		}
	}
	return ""
}

func TestPaperTableNamesExist(t *testing.T) {
	page := string(must(os.ReadFile(filepath.Join(testenv.Root(t), "docs", "reference", "paper.md"))))
	rows := regexp.MustCompile(`(?m)^\| ([^|]*\d[^|]*) \|[^|]+\|([^|]+)\|([^|]+)\|$`).FindAllStringSubmatch(page, -1)
	if lines := strings.Count(page, "\n|") - 2; len(rows) != lines || lines < 1 {
		t.Fatalf("understood %d of the %d rows of the table", len(rows), lines)
	}
	names := declared(t)
	for _, row := range rows {
		for column, cell := range row[2:] {
			for name := range strings.SplitSeq(cell, ",") {
				name = strings.Trim(name, " `")
				if !names[name] || strings.Contains(name, ".Test") != (column == 1) {
					t.Errorf("%s: there is no %s %q", row[1], [2]string{"function", "test"}[column], name)
				}
			}
		}
	}
}
