package login_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/zalando/go-keyring"
	"golang.org/x/oauth2"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/login"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

const endpoint = "https://membership.example.com"

func isolate(t *testing.T) (file func() string) {
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	t.Setenv("MEMBERSHIP_KEYRING", "")
	return func() string { return string(Must(os.ReadFile(Must(login.Path())))) }
}

func turn(old *oauth2.Token) (*oauth2.Token, error) {
	return &oauth2.Token{RefreshToken: old.RefreshToken + "+"}, nil
}

func TestTheKeyringHoldsTheTokensWhereThereIsOne(t *testing.T) {
	file := isolate(t)
	keyring.MockInit()
	if !Must(login.Save(t.Context(), login.Login{Endpoint: endpoint}, &oauth2.Token{RefreshToken: "secret"})) {
		t.Error("the keyring was passed over")
	}
	Must(login.Renew(t.Context(), endpoint, turn))
	Contains(t, Must(keyring.Get("membership", endpoint)), "secret+")
	Contains(t, file(), endpoint, "!secret")
	Check(t, login.Forget(t.Context(), endpoint))
	if _, err := keyring.Get("membership", endpoint); err == nil || Must(login.Find("")) != nil {
		t.Error("the login is still there")
	}
}

func TestWithoutAKeyringAFileHoldsOneLoginForEachServer(t *testing.T) {
	file := isolate(t)
	keyring.MockInitWithError(errors.New("locked"))
	for _, server := range []string{endpoint, "https://other.example.com", endpoint} {
		Must(login.Save(t.Context(), login.Login{Endpoint: server}, &oauth2.Token{RefreshToken: server}))
	}
	if Must(login.Find("")).Endpoint != endpoint || Must(login.Find("https://third.example.com")) != nil || strings.Count(file(), "endpoint") != 2 {
		t.Error(file())
	}
	Contains(t, Must(login.Renew(t.Context(), "https://other.example.com", turn)).RefreshToken, "other.example.com+")
	Check(t, os.WriteFile(Must(login.Path()), []byte("{secret"), 0o600))
	_, err := login.Find("")
	Contains(t, fmt.Sprint(err), "is damaged; delete it", "!{secret")
}
