package tfplan

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	ctyjson "github.com/zclconf/go-cty/cty/json"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestOurFunctionsAnswerAsTerraformsDo(t *testing.T) {
	calls := []string{`coalesce("", null, "a", "b")`, `coalesce(null, ["a"])`, `coalesce("", null)`,
		`length("héllo")`, `length({a = 1})`, `length(toset([1, 1]))`, `length(null)`,
		`lookup({a = "x"}, "a")`, `lookup({a = "x"}, "b")`, `lookup(tomap({a = "x"}), "b", "y")`, `lookup({a = "x"}, "b", null)`, `lookup(["a"], 0, "b")`,
		`one([])`, `one(toset(["a"]))`, `one(["a", "b"])`, `one({a = 1})`,
		`replace("a.b", ".", "$0")`, `replace("a.b", "/(a)./", "$1$1")`, `replace("a/b", "/", "-")`, `replace(101, 0, 2)`, `replace([], "a", "b")`,
		`startswith("ab", "a")`, `startswith("ab", "b")`, `endswith("ab", "b")`, `endswith("ab", "a")`,
		`toset(["b", "a", 1, "a"])`, `tolist(["b", 1])`, `tomap({a = 1, b = "c"})`, `tonumber("07")`, `tonumber("x")`, `tobool("true")`, `tostring(null)`,
		`index(["a", "b"], "b")`, `index(["a"], "b")`, `strcontains("abc", "b")`, `basename("a/b.yaml")`, `dirname("a/b.yaml")`, `startswith("a", "ab")`,
		`format("%s-%03d", "a", 7)`, `contains(["a"], "a")`, `max([1, 2]...)`, `upper(1)`}
	for i, call := range calls {
		calls[i] = "try(" + call + `, "error")`
	}
	text := "[" + strings.Join(calls, ", ") + "]"
	console := exec.Command(Terraform(), "console")
	console.Dir, console.Stdin = t.TempDir(), strings.NewReader("jsonencode("+text+")\n")
	lines := strings.Split(strings.TrimSpace(string(Must(console.Output()))), "\n")
	want := Must(strconv.Unquote(lines[len(lines)-1])) // OpenTofu prints its warnings first

	expression, _ := hclsyntax.ParseExpression([]byte(text), "", hcl.InitialPos)
	value, problems := expression.Value(&hcl.EvalContext{Functions: new(evaluator).functionsOf(expression)})
	if problems.HasErrors() {
		t.Fatal(problems)
	}
	if got := string(Must(ctyjson.SimpleJSONValue{Value: value}.MarshalJSON())); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
