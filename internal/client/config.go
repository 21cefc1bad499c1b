package client

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/textfile"
)

// DefaultEndpoint is where `serve` listens unless told otherwise.
const DefaultEndpoint = "http://127.0.0.1:8484"

// Config says where the server is and how to sign in.
type Config struct {
	Endpoint, CAFile         string
	Token                    string
	ClientID, ClientSecret   string
	OIDCToken, OIDCTokenFile string
	// Notify, if set, is told of each long wait before a retry.
	Notify func(message string)

	// The ways of signing in that WithEnvironment finds when no other is set.
	github   githubJob
	saved    bool
	savedErr error
}

// WithEnvironment fills in what is unset from MEMBERSHIP_* variables. A way of signing in that is
// set here wins over every way in the environment. With none, it takes a pipeline's own token, or else a saved login.
func (c Config) WithEnvironment() Config {
	fill := func(field *string, name string) { *field = cmp.Or(*field, os.Getenv("MEMBERSHIP_"+name)) }
	fill(&c.Endpoint, "ENDPOINT")
	fill(&c.CAFile, "CA_FILE")
	if c.ways() == 0 {
		if c.ClientID == "" {
			fill(&c.Token, "TOKEN")
		}
		fill(&c.ClientSecret, "CLIENT_SECRET")
		fill(&c.OIDCToken, "OIDC_TOKEN")
		fill(&c.OIDCTokenFile, "OIDC_TOKEN_FILE")
	}
	fill(&c.ClientID, "CLIENT_ID")
	if c.ways() == 0 {
		c = c.withPlatformToken()
	}
	if c.ways() == 0 && c.ClientID == "" {
		c = c.withSavedLogin()
	}
	return c
}

// UsesLogin reports whether it signs in with a saved login.
func (c Config) UsesLogin() bool { return c.saved }

func (c Config) ways() (n int) {
	for _, way := range []string{c.Token, c.ClientSecret, c.OIDCToken, c.OIDCTokenFile, c.github.url} {
		if way != "" {
			n++
		}
	}
	return n
}

// Root returns the server's root URL.
func (c Config) Root() (*url.URL, error) {
	root, err := url.Parse(strings.TrimSuffix(strings.TrimRight(strings.TrimSpace(cmp.Or(c.Endpoint, DefaultEndpoint)), "/"), api.Prefix))
	if err != nil || root.Host == "" || root.Scheme != "http" && root.Scheme != "https" || root.User != nil || root.RawQuery != "" {
		return nil, errors.New(
			"the endpoint is not a server's root URL; set endpoint or MEMBERSHIP_ENDPOINT to one such as " +
				DefaultEndpoint + ", with no password or query",
		)
	}
	return root, nil
}

// Warning returns a caution if credentials would cross a network in the clear, or "".
func (c Config) Warning() string {
	if root, err := c.Root(); err == nil && root.Scheme == "http" && !api.IsLoopback(root.Hostname()) {
		return fmt.Sprintf("the token would travel to %s over plain HTTP; use an https endpoint", root.Host)
	}
	return ""
}

func (c Config) transport() (*http.Transport, error) {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxIdleConnsPerHost = 64
	if c.CAFile == "" {
		return transport, nil
	}
	pem, err := textfile.Read(c.CAFile)
	pool := x509.NewCertPool()
	if err != nil || !pool.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("cannot read a PEM certificate from %q; check ca_file or MEMBERSHIP_CA_FILE", c.CAFile)
	}
	transport.TLSClientConfig = &tls.Config{RootCAs: pool, MinVersion: tls.VersionTLS12}
	return transport, nil
}

func (c Config) checkWays() error {
	switch {
	case c.savedErr != nil:
		return c.savedErr
	case c.ways() == 0 && !c.saved:
		return errors.New("there are no credentials; run `membership login` for this server, set MEMBERSHIP_TOKEN from " +
			"`membership token --database FILE`, or set client_id with client_secret or oidc_token")
	case c.ways() > 1:
		return errors.New(
			"more than one way to sign in is set; keep one of token, client_secret, oidc_token and oidc_token_file, " +
				"or of their MEMBERSHIP_ variables",
		)
	case c.ClientSecret != "" && c.ClientID == "":
		return errors.New("client_secret needs client_id; set it, or MEMBERSHIP_CLIENT_ID, to the service account's client_id")
	case strings.ContainsFunc(strings.TrimSpace(c.Token), func(r rune) bool { return r <= ' ' || r > '~' }):
		return errors.New("the token holds spaces or other stray characters; set MEMBERSHIP_TOKEN to just what the token command prints")
	}
	return nil
}

// signIn gets a token.
func (c Config) signIn(ctx context.Context, through *http.Client, tokenURL string) (*oauth2.Token, error) {
	if c.Token != "" {
		return &oauth2.Token{AccessToken: strings.TrimSpace(c.Token)}, nil
	}
	grant := clientcredentials.Config{
		ClientID:     c.ClientID,
		ClientSecret: c.ClientSecret,
		TokenURL:     tokenURL,
		AuthStyle:    oauth2.AuthStyleInParams,
	}
	if c.ClientSecret == "" {
		subject, err := c.workloadToken(ctx)
		if err != nil {
			return nil, err
		}
		grant.EndpointParams = url.Values{
			"grant_type":         {api.GrantTokenExchange},
			"subject_token_type": {api.TokenTypeJWT},
			"subject_token":      {strings.TrimSpace(subject)},
		}
	}
	token, err := grant.Token(context.WithValue(ctx, oauth2.HTTPClient, through))
	return token, signInError(err, tokenURL)
}

// workloadToken reads a token file each time, as its platform replaces it before it expires.
func (c Config) workloadToken(ctx context.Context) (string, error) {
	if c.github.url != "" {
		return c.github.fetch(ctx)
	}
	if c.OIDCTokenFile == "" {
		return c.OIDCToken, nil
	}
	data, err := textfile.Read(c.OIDCTokenFile)
	if err != nil {
		return "", fmt.Errorf("cannot read oidc_token_file; check its path: %w", err)
	}
	return string(data), nil
}

// signInError words a refusal of the token issuer. It returns any other error as it is.
func signInError(err error, address string) error {
	refused, ok := errors.AsType[*oauth2.RetrieveError](err)
	if !ok {
		return err
	}
	if refused.Response.Header.Get(api.ServerHeader) == "" {
		return notOurServer(address, refused.Response)
	}
	var refusal api.Error
	_ = json.Unmarshal(refused.Body, &refusal) // an error that is not OAuth's has the API's form
	return fmt.Errorf("signing in failed: %s", cmp.Or(refused.ErrorDescription, refusal.Message, refused.Response.Status+"; try again"))
}

// HasEndpoint reports whether an endpoint is this configuration's, however it is spelt.
func (c Config) HasEndpoint(endpoint string) bool {
	own, ownErr := c.Root()
	other, err := Config{Endpoint: endpoint}.Root()
	return ownErr == nil && err == nil && strings.EqualFold(own.String(), other.String())
}
