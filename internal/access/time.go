package access

import (
	"strings"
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
		return refuse.Input("", "%q is not a time; write it as 2030-01-31T12:00:00Z", string(text))
	}
	*t = At(parsed)
	if *t == 0 { // must not read as never
		*t = -1
	}
	return nil
}

// Seconds is a length of time.
type Seconds int64

// SecondsOf converts a time.Duration, and drops any fraction.
func SecondsOf(d time.Duration) Seconds { return Seconds(d / time.Second) }

// String writes a Go duration without its zeros, such as 4h or 1h30m.
func (d Seconds) String() string {
	text := (time.Duration(d) * time.Second).String()
	text = strings.Replace(text, "m0s", "m", 1)
	return strings.Replace(text, "h0m", "h", 1)
}

// Add returns the moment so much later.
func (t Time) Add(d Seconds) Time { return t + Time(d) }

// Outlasts reports whether t, as an end, comes after another.
func (t Time) Outlasts(other Time) bool { return other != 0 && (t == 0 || t > other) }
