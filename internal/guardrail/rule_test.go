package guardrail

import (
	"regexp"
	"strings"
	"testing"
)

func FuzzPatternsMatchAsARegularExpressionWould(f *testing.F) {
	for _, pattern := range []string{"*", "a*", "*a", "a*a", "*a*b*", "ab", "a**b"} {
		for _, address := range []string{"", "a", "aa", "ab", "ba", "aab", "xaxbx"} {
			f.Add(pattern, address)
		}
	}
	f.Fuzz(func(t *testing.T, pattern, address string) {
		re, err := regexp.Compile("(?s)^" + strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, ".*") + "$")
		if err == nil && strings.ToValidUTF8(address, "") == address && re.MatchString(address) != Matches(pattern, address) {
			t.Errorf("%q against %q", pattern, address)
		}
	})
}
