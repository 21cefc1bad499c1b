package access

import "maps"

// AddCredential gives a service account a secret, which comes hashed, or a federated identity.
// It returns the credential without its hash.
func (tx *Tx) AddCredential(c Credential) (*Credential, error) {
	account, _, err := tx.changeableSubject(change, ServiceAccount, c.Account)
	if err != nil {
		return nil, err
	}
	prefix := "sec_"
	if c.Kind == FederatedIdentity {
		prefix, err = "fed_", checkIdentity(&c, account)
	} else {
		err = tx.checkSecret(&c, account)
	}
	c.ID, c.CreatedAt = NewID(prefix), tx.now
	tx.create(&c)
	return c.Redacted(), err
}

func (tx *Tx) checkSecret(c *Credential, account *subject) error {
	if c.ExpiresAt.Passed(tx.now) {
		return invalid("expires_at", "%s has passed; choose a later time", c.ExpiresAt)
	}
	var live []string
	for _, other := range account.credentials {
		if other.Kind == Secret && !other.ExpiresAt.Passed(tx.now) {
			live = append(live, string(other.ID))
		}
	}
	if len(live) >= MaxSecrets {
		return Refuse(Conflict, "%s has %d secrets, which is the limit (%s); delete one first", tx.state.Label(account.ID), MaxSecrets, listed(live))
	}
	return nil
}

// CheckClaims checks the claims that a federated identity pins.
func CheckClaims(claims map[string]string) error {
	if claims["sub"] == "" {
		return invalid("claims", "claims must pin \"sub\", or every job of the issuer could sign in; add it")
	}
	return checkMap("claims", claims)
}

func checkIdentity(c *Credential, account *subject) error {
	for _, other := range account.credentials {
		if other.Kind == c.Kind && other.Issuer == c.Issuer && other.Audience == c.Audience && maps.Equal(other.Claims, c.Claims) {
			return exists(string(other.ID), "the service account has that federated identity already")
		}
	}
	return firstError(checkLabel("issuer", c.Issuer, MaxTextLength), checkLabel("audience", c.Audience, MaxTextLength), CheckClaims(c.Claims))
}

// CreateClient makes a service account together with its first secret, as Formance's clients are made.
func (tx *Tx) CreateClient(in SubjectInput, hash, hint string) (*Subject, error) {
	account, err := tx.CreateSubject(ServiceAccount, in)
	if err == nil {
		tx.create(&Credential{ID: NewID("sec_"), Kind: Secret, Account: account.ID, Hash: hash, Hint: hint, CreatedAt: tx.now})
	}
	return account, err
}

// DeleteCredential removes a secret or a federated identity.
func (tx *Tx) DeleteCredential(id ID) error {
	c, err := tx.credential(id)
	if err == nil {
		err = tx.MayChangeAccount(c.Account)
		tx.delete(c)
	}
	return err
}

// Impersonate authorizes making a token for a service account. It is judged as a credential is.
func (tx *Tx) Impersonate(id ID) (*Subject, error) {
	account, _, err := tx.changeableSubject(change, ServiceAccount, id)
	if err != nil {
		return nil, err
	}
	j := newJudge(tx.View, nil)
	j.actAs(account)
	return account.Subject, j.verdict()
}

// MayChangeAccount checks the right to change a service account and its credentials.
func (tx *Tx) MayChangeAccount(id ID) error {
	_, _, err := tx.changeableSubject(change, ServiceAccount, id)
	return err
}
