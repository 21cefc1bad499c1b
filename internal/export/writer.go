package export

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// writer builds the files. All text goes through hclwrite, which escapes it.
type writer struct {
	files       map[string]*hclwrite.File
	taken       map[string]bool
	named       map[string]string // id to address, for what others refer to
	registers   map[string]string // a product's scope or policy to the product's address
	memberships map[string]string // organization id and user id to address
}

func newWriter() *writer {
	w := &writer{map[string]*hclwrite.File{}, map[string]bool{}, map[string]string{}, map[string]string{}, map[string]string{}}
	w.block("providers.tf", "terraform").AppendNewBlock("required_providers", nil).Body().
		SetAttributeValue("membership", cty.ObjectVal(map[string]cty.Value{"source": cty.StringVal(api.ProviderAddress)}))
	return w
}

func (w *writer) block(file, kind string, labels ...string) *hclwrite.Body {
	if w.files[file] == nil {
		w.files[file] = hclwrite.NewEmptyFile()
	} else {
		w.files[file].Body().AppendNewline()
	}
	return w.files[file].Body().AppendNewBlock(kind, labels).Body()
}

func (w *writer) finish() map[string][]byte {
	texts := map[string][]byte{}
	for name, file := range w.files {
		texts[name] = hclwrite.Format(file.Bytes())
	}
	return texts
}

type resource struct {
	*hclwrite.Body
	writer  *writer
	address string
	needs   map[string]bool
}

var notInLabels = regexp.MustCompile(`[^a-z0-9]+`)

// label makes one from a hint, which no other block with the same prefix to its address has.
func (w *writer) label(prefix, noun, hint string) string {
	base := strings.Trim(notInLabels.ReplaceAllString(strings.ToLower(hint), "_"), "_")
	if base == "" || base[0] <= '9' {
		base = strings.TrimSuffix(noun+"_"+base, "_")
	}
	label := base
	for n := 2; w.taken[prefix+"."+label]; n++ {
		label = fmt.Sprintf("%s_%d", base, n)
	}
	w.taken[prefix+"."+label] = true
	return label
}

// resource starts a resource, labelled after a hint, and writes its import block.
func (w *writer) resource(file, noun, hint, importID string) *resource {
	kind := "membership_" + noun
	label := w.label(kind, noun, hint)
	r := &resource{w.block(file, "resource", kind, label), w, kind + "." + label, map[string]bool{}}
	imported := w.block("imports.tf", "import")
	imported.SetAttributeRaw("to", hclwrite.TokensForIdentifier(r.address))
	imported.SetAttributeValue("id", cty.StringVal(importID))
	return r
}

func localPart(address string) string {
	local, _, _ := strings.Cut(address, "@")
	return local
}

func quoted(text string) hclwrite.Tokens { return hclwrite.TokensForValue(cty.StringVal(text)) }

func values(texts []string) []cty.Value {
	all := make([]cty.Value, len(texts))
	for i, text := range texts {
		all[i] = cty.StringVal(text)
	}
	return all
}

// value refers to the resource that has an id, if it is exported, and is otherwise the text itself.
func (r *resource) value(text string) hclwrite.Tokens {
	if address := r.writer.named[text]; address != "" {
		return hclwrite.TokensForIdentifier(address + ".id")
	}
	if product := r.writer.registers[text]; product != "" {
		r.needs[product] = true
	}
	return quoted(text)
}

func (r *resource) ref(name, id string) *resource {
	r.SetAttributeRaw(name, r.value(id))
	return r
}

func (r *resource) text(name, text string) *resource {
	if text != "" {
		r.SetAttributeRaw(name, quoted(text))
	}
	return r
}

func (r *resource) list(name string, items []string) { r.tuple(name, items, r.value) }

// tuple puts each item on a line of its own if there are several.
func (r *resource) tuple(name string, items []string, write func(string) hclwrite.Tokens) {
	token := func(kind hclsyntax.TokenType, text string) *hclwrite.Token {
		return &hclwrite.Token{Type: kind, Bytes: []byte(text)}
	}
	tokens := hclwrite.Tokens{token(hclsyntax.TokenOBrack, "[")}
	for i, item := range items {
		if i == 0 && len(items) > 1 {
			tokens = append(tokens, token(hclsyntax.TokenNewline, "\n"))
		}
		tokens = append(tokens, write(item)...)
		if len(items) > 1 {
			tokens = append(tokens, token(hclsyntax.TokenComma, ","), token(hclsyntax.TokenNewline, "\n"))
		}
	}
	r.SetAttributeRaw(name, append(tokens, token(hclsyntax.TokenCBrack, "]")))
}

// finish writes the dependencies that no reference shows.
func (r *resource) finish() {
	if len(r.needs) > 0 {
		r.tuple("depends_on", slices.Sorted(maps.Keys(r.needs)), hclwrite.TokensForIdentifier)
	}
}
