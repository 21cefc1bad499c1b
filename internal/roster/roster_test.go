package roster

import (
	"encoding/base64"
	"maps"
	"strings"
	"testing"
)

func TestARosterReadsAsPeopleSaveIt(t *testing.T) {
	want := map[string]string{"ada@example.com": "Reader", "Bob@example.com": "2"}
	for _, text := range []string{
		"email,policy\nada@example.com,Reader\nBob@example.com,2\n",
		"email,policy\rada@example.com,Reader\rBob@example.com,2",
		"\ufeffEmail;Policy\r\nada@example.com;Reader\r\n;\r\nBob@example.com;2\r\n",
		"Team, March\n\nRole\tName\tE-Mail\nReader\t\tada@example.com\n2\tBob\tBob@example.com\n",
		"sep=,\nemail, policy,\n\"ada@example.com\", \"Reader\",\nBob@example.com\u00a0, 2 \nADA@example.com,Reader",
	} {
		for _, content := range []string{text, base64.StdEncoding.EncodeToString([]byte(text))} {
			if got, err := ReadContent(content); !maps.Equal(got, want) {
				t.Errorf("%q: %v %v", text, got, err)
			}
		}
	}
}

func TestWhatIsAmbiguousIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"":                       "no headings",
		"ada@example.com,Reader": "no headings",
		"email,policy\n":         "no members",
		"email,policy\nada@example.com,Reader\nAda@example.com,Owner": "line 3 gives Ada@example.com the policy",
		"email,policy\n\nada@example.com":                             "line 3: ada@example.com has no policy",
		"email,policy\n,Reader":                                       "line 2: \"\" is not an e-mail address",
		"email,policy\nada@example.com,Reader,Owner":                  "more cells",
		"email,policy\n\"ada@example.com,Reader":                      "line 2 has a stray",
		"email,email,policy\n":                                        "several columns",
		"email,policy\nz\xf6e@example.com,Reader":                     "save it as UTF-8",
	} {
		if _, err := Read([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", text, err)
		}
	}
}
