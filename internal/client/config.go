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
}

// WithEnvironment fills in what is unset from MEMBERSHIP_* variables. A way of signing in that is
// set here wins over every way in the environment.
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
	return c
}

func (c Config) ways() (n int) {
	for _, way := range []string{c.Token, c.ClientSecret, c.OIDCToken, c.OIDCTokenFile} {
		if way != "" {
			n++
		}
	}
	return n
}

func (c Config) root() (*url.URL, error) {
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
	if root, err := c.root(); err == nil && root.Scheme == "http" && !api.IsLoopback(root.Hostname()) {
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
	case c.ways() == 0:
		return errors.New(
			"there are no credentials; run `terraform-provider-membership token --database FILE` and set MEMBERSHIP_TOKEN, " +
				"or set client_id with client_secret or oidc_token",
		)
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

// signIn gets a token. A token file is read each time, as its platform replaces it before it expires.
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
		subject := c.OIDCToken
		if c.OIDCTokenFile != "" {
			data, err := textfile.Read(c.OIDCTokenFile)
			if err != nil {
				return nil, fmt.Errorf("cannot read oidc_token_file; check its path: %w", err)
			}
			subject = string(data)
		}
		grant.EndpointParams = url.Values{
			"grant_type":         {api.GrantTokenExchange},
			"subject_token_type": {api.TokenTypeJWT},
			"subject_token":      {strings.TrimSpace(subject)},
		}
	}
	token, err := grant.Token(context.WithValue(ctx, oauth2.HTTPClient, through))
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		if refused.Response.Header.Get(api.ServerHeader) == "" {
			return nil, notOurServer(tokenURL, refused.Response)
		}
		var refusal api.Error
		_ = json.Unmarshal(refused.Body, &refusal) // an error that is not OAuth's has the API's form
		return nil, fmt.Errorf(
			"signing in failed: %s",
			cmp.Or(refused.ErrorDescription, refusal.Message, refused.Response.Status+"; try again"),
		)
	}
	return token, err
}

// HasEndpoint reports whether an endpoint is this configuration's, however it is spelt.
func (c Config) HasEndpoint(endpoint string) bool {
	own, ownErr := c.root()
	other, err := Config{Endpoint: endpoint}.root()
	return ownErr == nil && err == nil && strings.EqualFold(own.String(), other.String())
}
