package admin

import (
	"cmp"
	"maps"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// AddCredential gives a service account a secret, which comes hashed, or a federated identity.
// It returns the credential without its hash.
func (tx *Tx) AddCredential(c access.Credential) (*access.Credential, error) {
	account, _, err := tx.changeableSubject(change, access.ServiceAccount, c.Account)
	if err != nil {
		return nil, err
	}
	if err := tx.checkMaker(account); err != nil {
		return nil, err
	}
	prefix := "sec_"
	if c.Kind == access.FederatedIdentity {
		prefix = "fed_"
		err = tx.checkIdentity(&c, account)
	} else {
		err = tx.checkSecret(&c, account)
	}
	c.ID = access.NewID(prefix)
	c.CreatedAt = tx.now
	c.AddedBy = tx.author()
	tx.create(&c)
	return c.Redacted(), err
}

func (tx *Tx) checkSecret(c *access.Credential, account *access.Principal) error {
	if c.ExpiresAt.Passed(tx.now) {
		return refuse.Input("expires_at", "%s has passed; choose a later time", c.ExpiresAt)
	}
	live := 0
	for other := range account.Credentials() {
		if other.Kind == access.Secret && other.ID != c.ID && !other.ExpiresAt.Passed(tx.now) {
			live++
		}
	}
	if live >= access.MaxSecrets {
		return refuse.With(refuse.Conflict, "%s has %d secrets, which is the limit; delete one first", account.ID, access.MaxSecrets)
	}
	return nil
}

// CheckClaims checks the claims that a federated identity pins.
func CheckClaims(claims map[string]string) error {
	if claims["sub"] == "" {
		return refuse.Input("claims", "claims must pin \"sub\", or every job of the issuer could sign in; add it")
	}
	return checkMap("claims", claims)
}

func (tx *Tx) checkIdentity(c *access.Credential, account *access.Principal) error {
	for other := range account.Credentials() {
		if other.Kind == c.Kind && other.Issuer == c.Issuer && other.Audience == c.Audience && maps.Equal(other.Claims, c.Claims) {
			return refuse.Duplicate(
				tx.idIf(string(other.ID), subjectReadWays(account.Kind, tx.target)...),
				"the service account has that federated identity already",
			)
		}
	}
	return cmp.Or(
		access.CheckLabel("issuer", c.Issuer, access.MaxTextLength),
		access.CheckLabel("audience", c.Audience, access.MaxTextLength),
		CheckClaims(c.Claims),
	)
}

// CreateClient makes a service account together with its first secret, as Formance's clients are made.
// The hash is costly, so it is asked for only once the caller has been authorized.
func (tx *Tx) CreateClient(in SubjectInput, hash func() (string, error), hint string) (*access.Subject, error) {
	account, err := tx.CreateSubject(access.ServiceAccount, in)
	if err != nil {
		return nil, err
	}
	secret := &access.Credential{ID: access.NewID("sec_"), Kind: access.Secret, Account: account.ID, Hint: hint, CreatedAt: tx.now}
	secret.AddedBy = tx.author()
	secret.Hash, err = hash()
	tx.create(secret)
	return account, err
}

// DeleteCredential removes a secret or a federated identity.
func (tx *Tx) DeleteCredential(id access.ID) error {
	c, err := tx.credential(id)
	if err == nil {
		err = tx.MayChangeAccount(c.Account)
		tx.delete(c)
	}
	return err
}

// Impersonate authorizes making a token for a service account. It is judged as a credential is.
func (v *View) Impersonate(id access.ID) (*access.Subject, error) {
	account, _, err := v.changeableSubject(change, access.ServiceAccount, id)
	if err != nil {
		return nil, err
	}
	j := newJudge(v, nil)
	j.actAs(account)
	return account.Subject, j.verdict()
}

// MayChangeAccount checks the right to change a service account and its credentials.
func (tx *Tx) MayChangeAccount(id access.ID) error {
	_, _, err := tx.changeableSubject(change, access.ServiceAccount, id)
	return err
}

func (v *View) credential(id access.ID) (*access.Credential, error) {
	if c := v.state.Credential(id); c != nil {
		return c, nil
	}
	return nil, refuse.With(refuse.NotFound, "there is no secret or federated identity %q; check the id", id)
}

// Credential reads a credential, without its hash.
func (v *View) Credential(id access.ID) (*access.Credential, error) {
	c, err := v.credential(id)
	if err == nil {
		_, err = v.Subject(access.ServiceAccount, c.Account)
	}
	if err != nil {
		return nil, err
	}
	return c.Redacted(), nil
}

// Credentials lists a service account's credentials, without their hashes.
func (v *View) Credentials(account access.ID) ([]*access.Credential, error) {
	if _, err := v.Subject(access.ServiceAccount, account); err != nil {
		return nil, err
	}
	all := v.state.CredentialsOf(account)
	for i, c := range all {
		all[i] = c.Redacted()
	}
	return all, nil
}

// checkMaker keeps a token that someone made for an account from adding a credential that they could not add.
func (tx *Tx) checkMaker(account *access.Principal) error {
	if tx.maker == nil {
		return nil
	}
	if _, err := tx.maker.Impersonate(account.ID); err != nil {
		return refuse.With(refuse.Forbidden, "whoever made this token could not add this credential; sign in as someone who can")
	}
	return nil
}

// RotateSecret replaces a secret in one step, and ends the tokens that came from the old one.
// It returns the credential without its hash.
func (tx *Tx) RotateSecret(id access.ID, next func() (access.Credential, error)) (*access.Credential, error) {
	old, err := tx.credential(id)
	if err != nil {
		return nil, err
	}
	account, _, err := tx.changeableSubject(change, access.ServiceAccount, old.Account)
	if err != nil {
		return nil, err
	}
	if old.Kind != access.Secret {
		return nil, refuse.Input("", "%s is no secret; replace a federated identity by deleting it and adding another", id)
	}
	c, err := next()
	c.ID = old.ID
	c.Account = old.Account
	c.Rotation = old.Rotation + 1
	c.CreatedAt = tx.now
	c.AddedBy = tx.author()
	tx.replace(old, &c)
	return c.Redacted(), cmp.Or(err, tx.checkMaker(account), tx.checkSecret(&c, account))
}
