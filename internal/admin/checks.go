package admin

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// checkText checks free text, which may be empty or span lines.
func checkText(field, text string) error {
	if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		return refuse.Input(field, "the %s holds a NUL byte or is not UTF-8; send plain text", field)
	}
	return access.CheckLength(field, text, access.MaxTextLength)
}

func checkMap(field string, entries map[string]string) error {
	if len(entries) > access.MaxMapEntries {
		return refuse.Input(field, "%s has %d entries and the limit is %d; remove some", field, len(entries), access.MaxMapEntries)
	}
	for key, value := range entries {
		if err := cmp.Or(checkText(field, key), checkText(field, value)); err != nil {
			return err
		}
	}
	return nil
}

func cleanTags(tags []string) ([]string, error) {
	tags = slices.Compact(slices.Sorted(slices.Values(tags)))
	if len(tags) > access.MaxTags {
		return nil, refuse.Input("tags", "there are %d tags and the limit is %d; remove some", len(tags), access.MaxTags)
	}
	for _, tag := range tags {
		if err := access.CheckTag(tag); err != nil {
			return nil, err
		}
	}
	return tags, nil
}
