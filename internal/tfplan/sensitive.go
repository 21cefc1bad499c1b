package tfplan

import (
	"github.com/zclconf/go-cty/cty"
)

// Sensitive lists the texts that the plan marks as sensitive, in any resource.
func (p *Plan) Sensitive() (texts []string) {
	for _, i := range p.Instances {
		texts = appendMarked(texts, i.Change.Before, i.Change.BeforeSensitive)
		texts = appendMarked(texts, i.Change.After, i.Change.AfterSensitive)
	}
	return texts
}

// appendMarked follows marks that have the shape of the value, down to a true for all below it.
func appendMarked(texts []string, value, marks any) []string {
	switch value := value.(type) {
	case string:
		if marks == true {
			texts = append(texts, value)
		}
	case []any:
		inner, _ := marks.([]any)
		for i, element := range value {
			if i < len(inner) {
				texts = appendMarked(texts, element, inner[i])
			} else if marks == true {
				texts = appendMarked(texts, element, true)
			}
		}
	case map[string]any:
		inner, _ := marks.(map[string]any)
		for key, element := range value {
			if marks == true {
				texts = appendMarked(append(texts, key), element, true)
			} else if inner[key] != nil {
				texts = appendMarked(texts, element, inner[key])
			}
		}
	}
	return texts
}

// SensitiveIn lists the texts in a resolved argument, if the plan marks any part of that argument as sensitive.
func (i *Instance) SensitiveIn(attribute string, value cty.Value) (texts []string) {
	marks, _ := i.Change.AfterSensitive.(map[string]any)
	if !anyText(func(text string) bool { return text == "true" }, valueOf(marks[attribute], nil)) {
		return nil
	}
	anyText(func(text string) bool {
		texts = append(texts, text)
		return false
	}, value)
	return texts
}
