package access

import (
	"encoding/json"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// DirectoryPrefix begins a directory's id.
const DirectoryPrefix = "dir_"

// Directory lets an identity provider manage people and groups in one organization.
type Directory struct {
	ID           ID     `json:"id"`
	Organization ID     `json:"organizationId"`
	Name         string `json:"name"`
	// Policy is what the members whom it adds get.
	Policy catalog.PolicyID `json:"policyId"`
	// The rest is of its token, as in a Credential.
	Hash     string `json:"hash,omitempty"`
	Version  int64  `json:"tokenVersion"`
	Rotation int64  `json:"rotation,omitempty"`
	AddedBy  ID     `json:"addedBy,omitempty"`
}

// Terms returns what a member whom it adds is given.
func (d *Directory) Terms() Terms {
	return Terms{Policy: d.Policy, Reach: DefaultReach(d.Policy, KindOrganization)}
}

// Redacted returns the directory without anything derived from its token.
func (d *Directory) Redacted() *Directory {
	public := *d
	public.Hash = ""
	return &public
}

// Profile is what a directory says of a person.
type Profile struct {
	UserName   string   `json:"userName,omitempty"`
	ExternalID string   `json:"externalId,omitempty"`
	Emails     []string `json:"emails,omitempty"`
	Active     bool     `json:"active"`
	// Attributes is all of it as it was sent, to send back. It changes no answer.
	Attributes json.RawMessage `json:"attributes,omitempty"`
}

// DirectoryUser is a directory's record of a person. Its id stays when their address, and so their user, changes.
type DirectoryUser struct {
	ID        ID    `json:"id"`
	Directory ID    `json:"directoryId"`
	Serial    int64 `json:"serial"`
	User      ID    `json:"userId"`
	Profile
	CreatedAt Time `json:"createdAt,omitzero"`
	UpdatedAt Time `json:"updatedAt,omitzero"`
}

// Redacted returns the record without what it says of the person.
func (r *DirectoryUser) Redacted() *DirectoryUser {
	return &DirectoryUser{ID: r.ID, Directory: r.Directory, Serial: r.Serial, User: r.User, Profile: Profile{Active: r.Active}}
}

// DirectoryGroup marks the group with the same id as one that a directory owns.
type DirectoryGroup struct {
	ID          ID     `json:"id"`
	Directory   ID     `json:"directoryId"`
	Serial      int64  `json:"serial"`
	DisplayName string `json:"displayName,omitempty"`
	ExternalID  string `json:"externalId,omitempty"`
	CreatedAt   Time   `json:"createdAt,omitzero"`
	UpdatedAt   Time   `json:"updatedAt,omitzero"`
}

// GroupNameFor fits the name that a directory gives a group to the rules on names.
func GroupNameFor(displayName string) string {
	name := []rune(strings.ReplaceAll(displayName, "/", "-"))
	return string(name[:min(len(name), MaxNameLength)])
}

// Roll is a Directory record with its users and groups, to read.
type Roll struct {
	*Directory
	Users  Register[*DirectoryUser]
	Groups Register[*DirectoryGroup]
}

// Roll returns a directory, or nil.
func (s *State) Roll(id ID) *Roll { return s.rolls[id] }

// Directories lists an organization's directories, by id.
func (n *TreeNode) Directories() []*Directory { return Owned[*Directory](n) }

// DirectoryOf returns the directory that owns a group, or nil.
func (s *State) DirectoryOf(group *Subject) *Roll {
	if org := s.nodes[group.Organization]; org != nil {
		for _, d := range org.Directories() {
			if roll := s.rolls[d.ID]; roll.Groups.One(ByID, string(group.ID)) != nil {
				return roll
			}
		}
	}
	return nil
}

func (d *Directory) Key() Key      { return Key{Directories, string(d.ID)} }
func (r *DirectoryUser) Key() Key  { return Key{DirectoryUsers, string(r.ID)} }
func (r *DirectoryGroup) Key() Key { return Key{DirectoryGroups, string(r.ID)} }

func (r *DirectoryUser) serial() int64  { return r.Serial }
func (r *DirectoryGroup) serial() int64 { return r.Serial }

func (r *DirectoryUser) handles() []Handle {
	all := []Handle{{ByID, string(r.ID)}, {ByName, r.UserName}, {ByExternalID, r.ExternalID}, {BySubject, string(r.User)}}
	for _, email := range r.Emails {
		all = append(all, Handle{ByEmail, email})
	}
	return all
}

func (r *DirectoryGroup) handles() []Handle {
	return []Handle{{ByID, string(r.ID)}, {ByName, r.DisplayName}, {ByExternalID, r.ExternalID}}
}

func (d *Directory) putIn(s *State) {
	if s.rolls[d.ID] == nil {
		s.rolls[d.ID] = &Roll{}
	}
	s.rolls[d.ID].Directory = d
	s.own(d.Organization, d)
}

func (d *Directory) removeFrom(s *State) {
	delete(s.rolls, d.ID)
	s.disown(d.Organization, d)
}

func (r *DirectoryUser) putIn(s *State) {
	users := &s.rolls[r.Directory].Users
	if users.One(ByID, string(r.ID)) == nil {
		s.count(r, 1)
	}
	users.put(r)
}

func (r *DirectoryUser) removeFrom(s *State) {
	if s.rolls[r.Directory].Users.remove(r) {
		s.count(r, -1)
	}
}

func (r *DirectoryGroup) putIn(s *State)      { s.rolls[r.Directory].Groups.put(r) }
func (r *DirectoryGroup) removeFrom(s *State) { s.rolls[r.Directory].Groups.remove(r) }
