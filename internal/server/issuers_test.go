package server_test

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"log/slog"
	"math/big"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func federated(t *testing.T, claims map[string]string) (*Server, Issuer, api.Subject) {
	issuer := StartIssuer(t)
	s := start(t, Options{Config: server.Config{TrustedIssuers: []string{issuer.URL}}})
	account := withAccount(s)
	claims["sub"] = "repo:example/access"
	Must(s.AddCredential(t.Context(), account.ID, api.CredentialInput{Kind: access.FederatedIdentity, Issuer: issuer.URL, Audience: "membership", Claims: claims}))
	return s, issuer, account
}

func publish(issuer Issuer, cacheControl string, keys ...*rsa.PrivateKey) {
	issuer.Answer.Store(new(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		var set jose.JSONWebKeySet
		for _, key := range keys {
			set.Keys = append(set.Keys, jose.JSONWebKey{Key: &key.PublicKey})
		}
		w.Header().Set("Cache-Control", cacheControl)
		_ = json.NewEncoder(w).Encode(set)
	})))
}

func TestAWithdrawnKeyStopsWorkingAndBadTokensCauseFewFetches(t *testing.T) {
	s, issuer, _ := federated(t, map[string]string{})
	first, second := issuer.Key.Key.(*rsa.PrivateKey), Must(rsa.GenerateKey(rand.Reader, 2048))
	old := byToken(issuer.Token(`{}`))
	publish(issuer, "public, max-age=1", first)
	s.ExpectAs("", 200, tokenRoute, old)
	publish(issuer, "", second)
	Eventually(t, "the key's end", func() bool { return s.Call("", tokenRoute, old).Status == 400 })
	before := issuer.Requests.Load()
	for range 50 {
		s.ExpectAs("", 400, tokenRoute, old)
	}
	if requests := issuer.Requests.Load() - before; requests > 4 {
		t.Errorf("%d requests to the issuer", requests)
	}
	s.ExpectAs("", 200, tokenRoute, byToken(Issuer{URL: issuer.URL, Key: jose.SigningKey{Algorithm: jose.RS256, Key: second}}.Token(`{}`)))
}

func TestAnIssuersOutageIsNoFailedSignIn(t *testing.T) {
	s, issuer, account := federated(t, map[string]string{})
	issuer.Answer.Store(new(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) })))
	form := byToken(issuer.Token(`{}`)) + "&client_id=" + account.ClientID
	for range 2 * auth.MaxFailedSignIns {
		s.ExpectAs("", 503, tokenRoute, form, "cannot be fetched")
	}
	Contains(t, s.Logged.String(), "502 Bad Gateway")
	issuer.Answer.Store(nil)
	Eventually(t, "the issuer's return", func() bool { return s.Call("", tokenRoute, form).Status == 200 })
}

func TestDotsLeadIntoNestedClaims(t *testing.T) {
	s, issuer, _ := federated(t, map[string]string{"kubernetes.io.serviceaccount.name": "ci"})
	s.ExpectAs("", 200, tokenRoute, byToken(issuer.Token(`{"kubernetes.io": {"serviceaccount": {"name": "ci"}}}`)))
	s.ExpectAs("", 400, tokenRoute, byToken(issuer.Token(`{"kubernetes.io": {"serviceaccount": {"name": "other"}}}`)))
}

func TestAFailedBasicSignInNamesItsScheme(t *testing.T) {
	answer := start(t, Options{}).Call("", tokenRoute, "grant_type=client_credentials", "Authorization", "Basic YTpi")
	Contains(t, fmt.Sprint(answer.Status, answer.Header.Get("WWW-Authenticate")), "401Basic realm=")
}

func TestWithASecretTheDatabaseAloneMakesNoTokens(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		earlier := Start(t, Options{Database: database}).Operator
		right := service.Options{KeySecret: secret}
		s := Start(t, Options{Database: database, Service: right})
		s.ExpectAs(earlier, 200, "GET /me", "")
		copied := SQLite(t)
		Check(t, store.Copy(t.Context(), database, copied))
		for given, want := range map[auth.KeySecret]string{"": "is not set", "x" + secret: "does not decrypt", "short": "fewer than 32"} {
			_, err := service.Options{KeySecret: given}.Open(t.Context(), copied)
			Contains(t, fmt.Sprint(err), want, "!"+secret)
		}
		lost := service.Options{KeySecret: "x" + secret}
		Contains(t, fmt.Sprint(lost.RotateKey(t.Context(), copied, time.Hour)), "does not decrypt")
		Check(t, lost.RotateKey(t.Context(), copied, 0))
		Start(t, Options{Database: copied, Service: lost}).ExpectAs(earlier, 401, "GET /me", "")
	})
}

func TestARenewedCertificateNeedsNoRestart(t *testing.T) {
	s := Start(t, Options{})
	certFile, keyFile := filepath.Join(t.TempDir(), "tls.crt"), filepath.Join(t.TempDir(), "tls.key")
	renew := func(serial int64) []byte {
		key := Must(rsa.GenerateKey(rand.Reader, 2048))
		template := &x509.Certificate{SerialNumber: big.NewInt(serial), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
		chain := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: Must(x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key))})
		Check(t, os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}), 0o600))
		Check(t, os.WriteFile(certFile, chain, 0o600))
		return chain
	}
	first, log := renew(1), slog.New(slog.NewJSONHandler(s.Logged, nil))
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))
	secure, certificate := Must(server.New(s.Service, server.Config{Log: log})), Must(server.LoadCertificate(certFile, keyFile, log))
	go func() { _ = secure.Serve(t.Context(), listener, certificate) }()
	trusting := func(chain []byte) bool {
		saved := filepath.Join(t.TempDir(), "ca.pem")
		Check(t, os.WriteFile(saved, append([]byte("\ufeff"), chain...), 0o600))
		_, err := Must(client.New(client.Config{Endpoint: "https://" + listener.Addr().String(), Token: s.Operator, CAFile: saved})).Me(t.Context())
		return err == nil
	}
	Check(t, os.WriteFile(keyFile, nil, 0o600))
	if !trusting(first) {
		t.Error("half a renewal broke the server")
	}
	second := renew(2)
	Eventually(t, "the new certificate", func() bool { return trusting(second) })
}
