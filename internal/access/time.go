package access

import (
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Time is a moment in Unix seconds. Zero means never.
type Time int64

// At converts a time.Time.
func At(t time.Time) Time { return Time(t.Unix()) }

func (t Time) String() string { return time.Unix(int64(t), 0).UTC().Format(time.RFC3339) }

// Passed reports whether t is set and not after now.
func (t Time) Passed(now Time) bool { return t != 0 && t <= now }

// MarshalText writes RFC 3339.
func (t Time) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads RFC 3339.
func (t *Time) UnmarshalText(text []byte) error {
	parsed, err := time.Parse(time.RFC3339, string(text))
	if err != nil {
		return refuse.Input("", "%q is not a time; write it as 2030-01-31T12:00:00Z", text)
	}
	*t = At(parsed)
	return nil
}
