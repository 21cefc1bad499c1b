package route

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

var errCursor = refuse.With(
	refuse.Invalid,
	"the cursor is not one that this server gave for this query; start again from the first page",
)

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
	if plain, _ := url.QueryUnescape(string(packed)); err != nil || parseErr != nil || !isText(plain) || !query.Has("before") {
		return errCursor
	}
	c.Query = query
	return nil
}

// Paging is where a page of a list starts, and how long it is.
type Paging struct {
	// Query is all that decides the list. A cursor serves only the query that it came from.
	Query  string
	Cursor string
	Size   int
}

func (p Paging) mark() []byte {
	sum := sha256.Sum256([]byte(p.Query))
	return sum[:8:8]
}

// After returns the key of the last item of the page before, or "".
func (p Paging) After() (string, error) {
	packed, err := base64.RawURLEncoding.DecodeString(p.Cursor)
	after, marked := bytes.CutPrefix(packed, p.mark())
	if err != nil || !marked && p.Cursor != "" {
		return "", errCursor
	}
	return string(after), nil
}

// Cut returns the items after a cursor, by key, and the cursor of the next page. A cursor holds the
// last key seen, so a change between two pages neither repeats nor skips what was there throughout.
func Cut[T any](items []T, key func(T) string, p Paging) (page []T, next string, err error) {
	after, err := p.After()
	if err != nil {
		return nil, "", err
	}
	items = slices.DeleteFunc(items, func(item T) bool { return key(item) <= after })
	slices.SortFunc(items, func(a, b T) int { return cmp.Compare(key(a), key(b)) })
	if len(items) <= p.Size {
		return items, "", nil
	}
	return items[:p.Size], base64.RawURLEncoding.EncodeToString(append(p.mark(), key(items[p.Size-1])...)), nil
}
