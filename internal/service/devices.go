package service

import (
	"context"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// This file is the device flow (RFC 8628), and the logins that come of it.

// The answers to a program that polls, and to a person who types a code.
var (
	ErrPending     = refuse.With(refuse.Unauthenticated, "the code has not been approved yet")
	ErrDenied      = refuse.With(refuse.Unauthenticated, "the sign-in was denied in the browser")
	ErrUnknownCode = refuse.With(refuse.NotFound, "no sign-in is waiting under this code; check it, or run `membership login` again")
	errReused      = refuse.With(
		refuse.Unauthenticated,
		"this refresh token had been used before, so the login has been ended; sign in again",
	)
)

func deviceID(code auth.UserCode) access.ID { return access.ID("dev_" + code) }

// Device is what a program says of itself when it asks for a code.
type Device struct {
	Client, Address        string
	Organization, Expected access.ID
}

// StartDevice makes a device code for a program, and the code that its user will see.
func (s *Service) StartDevice(ctx context.Context, asking Device) (auth.SessionSecret, auth.UserCode, error) {
	code := auth.NewUserCode()
	device, secret := s.newSession(deviceID(code), access.DeviceCode, DeviceCodeLife)
	device.Client = asking.Client
	device.Address = asking.Address
	device.Organization = asking.Organization
	device.Expected = asking.Expected
	err := s.View(Operator, func(v *admin.View) error { return v.MayStartDevice(device) })
	if err == nil {
		err = s.act(ctx, Request{Caller: Operator, Operation: "device code"}, func(tx *admin.Tx) error { return tx.StartSession(device) })
	}
	return secret, code, err
}

func (s *Service) waiting(v *admin.View, code auth.UserCode) (*access.Session, error) {
	device := v.State().Session(deviceID(code))
	if !s.lasts(v, device) || device.User != "" {
		return nil, ErrUnknownCode
	}
	return device, nil
}

// Waiting returns the device code that waits under a user code.
func (s *Service) Waiting(code auth.UserCode) (*access.Session, error) {
	return Read(s, Operator, func(v *admin.View) (*access.Session, error) { return s.waiting(v, code) })
}

// Decide approves or denies a device code. Only a browser's session can, so a token cannot breed longer-lived ones.
func (s *Service) Decide(ctx context.Context, browser auth.SessionSecret, code auth.UserCode, approve bool) error {
	event := "logins.denied"
	if approve {
		event = "logins.approved"
	}
	return s.spend(ctx, access.Browser, browser, event, func(tx *admin.Tx, session *access.Session) error {
		device, err := s.waiting(tx.View, code)
		if err != nil {
			return err
		}
		if approve && device.Expected != "" && device.Expected != session.User {
			return refuse.With(
				refuse.Forbidden,
				"the program is signed in as someone else; sign this browser in as them, or log the program in again",
			)
		}
		if approve && device.Organization != "" && !tx.WorksIn(device.Organization) {
			return refuse.With(refuse.Forbidden, "you have no access in the organization that the program asks for; log the program in again")
		}
		decided := *device
		decided.User = session.User
		decided.Parent = session.ID
		decided.Denied = !approve
		tx.ChangeSession(device, decided)
		return nil
	})
}

// Grant is who a program has signed in as, with the refresh token that it must present next.
type Grant struct {
	Identity auth.Identity
	Refresh  auth.SessionSecret
	Client   string
}

func grantOf(login *access.Session, refresh auth.SessionSecret) Grant {
	who := auth.Identity{Subject: login.User, Needs: []access.ID{login.ID}, Organization: login.Organization}
	return Grant{Identity: who, Refresh: refresh, Client: login.Client}
}

// Redeem trades an approved device code for a login, once.
func (s *Service) Redeem(ctx context.Context, deviceCode auth.SessionSecret) (Grant, error) {
	switch device, err := s.peek(access.DeviceCode, deviceCode); {
	case err != nil:
		return Grant{}, err
	case device.User == "":
		return Grant{}, ErrPending
	case device.Denied:
		return Grant{}, ErrDenied
	}
	login, secret := s.newSession(access.NewID("log_"), access.Login, 0)
	secret = secret.NextTurn()
	login.Turn = secret.TurnHash()
	err := s.spend(ctx, access.DeviceCode, deviceCode, "", func(tx *admin.Tx, device *access.Session) error {
		browser := tx.State().Session(device.Parent)
		tx.EndSession(device)
		login.User = device.User
		login.Client = device.Client
		login.Organization = device.Organization
		login.Parent = browser.ID
		login.SigningKey = browser.SigningKey
		login.ExpiresAt = browser.ExpiresAt
		return tx.StartSession(login)
	})
	return grantOf(login, secret), err
}

// Refresh trades a refresh token for the next. An earlier one has been copied, so it ends the login.
func (s *Service) Refresh(ctx context.Context, refresh auth.SessionSecret) (grant Grant, err error) {
	reused := false
	err = s.spend(ctx, access.Login, refresh, "", func(tx *admin.Tx, login *access.Session) error {
		reused = refresh.TurnHash() != login.Turn
		if reused {
			tx.EndSession(login)
			return nil
		}
		grant = grantOf(login, refresh.NextTurn())
		turned := *login
		turned.Turn = grant.Refresh.TurnHash()
		tx.ChangeSession(login, turned)
		return nil
	})
	if err == nil && reused {
		s.options.Log.Warn("a refresh token was used twice, so its login was ended", "login", string(refresh.ID))
		return Grant{}, errReused
	}
	return grant, err
}
