package route

import (
	"cmp"
	"encoding/base64"
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

var errCursor = refuse.With(refuse.Invalid, "the cursor is not one that this server gave; start again from the first page")

func isText(s string) bool { return utf8.ValidString(s) && !strings.ContainsRune(s, 0) }

// CursorWith packs the request's query, with one more parameter, into a cursor.
func (c *Call) CursorWith(name, value string) string {
	query := url.Values{}
	maps.Copy(query, c.Query)
	query.Set(name, value)
	return base64.RawURLEncoding.EncodeToString([]byte(query.Encode()))
}

// OpenCursor replaces the request's query with the one in its cursor, if it has one.
func (c *Call) OpenCursor() error {
	if c.Query.Get("cursor") == "" {
		return nil
	}
	packed, err := base64.RawURLEncoding.DecodeString(c.Query.Get("cursor"))
	query, parseErr := url.ParseQuery(string(packed))
	if plain, _ := url.QueryUnescape(string(packed)); err != nil || parseErr != nil || !isText(plain) {
		return errCursor
	}
	c.Query = query
	return nil
}

// Cut returns the items after a cursor, by key, and the cursor of the next page. A cursor is the
// last key seen, so a change between two pages neither repeats nor skips what was there throughout.
func Cut[T any](items []T, key func(T) string, cursor string, size int) (page []T, next string, err error) {
	after, err := base64.RawURLEncoding.DecodeString(cursor)
	if err != nil {
		return nil, "", errCursor
	}
	items = slices.DeleteFunc(items, func(item T) bool { return key(item) <= string(after) })
	slices.SortFunc(items, func(a, b T) int { return cmp.Compare(key(a), key(b)) })
	if len(items) <= size {
		return items, "", nil
	}
	return items[:size], base64.RawURLEncoding.EncodeToString([]byte(key(items[size-1]))), nil
}
