package store

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"strings"
)

// column ties a field of a record to SQL, in both directions.
type column interface {
	sql.Scanner
	driver.Valuer
}

type textColumn[T ~string] struct {
	field    *T
	nullable bool
}

func text[T ~string](field *T) column     { return textColumn[T]{field, false} }
func optional[T ~string](field *T) column { return textColumn[T]{field, true} }

func (c textColumn[T]) Value() (driver.Value, error) {
	if c.nullable && *c.field == "" {
		return nil, nil
	}
	return string(*c.field), nil
}

func (c textColumn[T]) Scan(value any) error {
	var s sql.NullString
	err := s.Scan(value)
	*c.field = T(s.String)
	return err
}

type numberColumn[T ~int | ~int64] struct{ field *T }

func number[T ~int | ~int64](field *T) column { return numberColumn[T]{field} }

func (c numberColumn[T]) Value() (driver.Value, error) { return int64(*c.field), nil }

func (c numberColumn[T]) Scan(value any) error {
	n, ok := value.(int64)
	*c.field = T(n)
	if !ok {
		return fmt.Errorf("expected an integer, found %T", value)
	}
	return nil
}

type flag struct{ field *bool }

func (c flag) Value() (driver.Value, error) {
	if *c.field {
		return int64(1), nil
	}
	return int64(0), nil
}

func (c flag) Scan(value any) error {
	var n int64
	err := number(&n).Scan(value)
	*c.field = n != 0
	return err
}

type jsonColumn[T any] struct{ field *T }

func document[T any](field *T) column { return jsonColumn[T]{field} }

func (c jsonColumn[T]) Value() (driver.Value, error) {
	data, err := json.Marshal(c.field)
	return string(data), err
}

func (c jsonColumn[T]) Scan(value any) error {
	var s string
	if err := text(&s).Scan(value); err != nil {
		return err
	}
	return json.NewDecoder(strings.NewReader(s)).Decode(c.field)
}
