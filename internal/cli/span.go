package cli

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// span is a flag for a length of time, which may also be written in days.
type span time.Duration

func parseSpan(text string) (time.Duration, error) {
	const day, mostDays = 24 * time.Hour, 100_000
	if count, inDays := strings.CutSuffix(text, "d"); inDays {
		if days, err := strconv.Atoi(count); err == nil && days >= 0 && days <= mostDays {
			return time.Duration(days) * day, nil
		}
	}
	length, err := time.ParseDuration(text)
	if err != nil || length < 0 {
		return 0, errors.New("write a length of time such as 90m, 12h or 30d")
	}
	return length, nil
}

func (s *span) Set(text string) error {
	length, err := parseSpan(text)
	*s = span(length)
	return err
}

func (s *span) String() string {
	if *s == 0 {
		return ""
	}
	return time.Duration(*s).String()
}

func (*span) Type() string { return "duration" }

// length is a span of a second or more, so that zero stands only for a flag that was left out.
type length access.Seconds

func lengthFlag(cmd *cobra.Command, usage string) *length {
	value := new(length)
	cmd.Flags().Var(value, "for", usage)
	return value
}

func (l *length) Set(text string) error {
	parsed, err := parseSpan(text)
	if err == nil && parsed < time.Second {
		return errors.New("write a length of time of 1s or more, such as 90m, 12h or 30d")
	}
	*l = length(access.SecondsOf(parsed))
	return err
}

func (l *length) String() string {
	if *l == 0 {
		return ""
	}
	return access.Seconds(*l).String()
}

func (*length) Type() string { return "duration" }
