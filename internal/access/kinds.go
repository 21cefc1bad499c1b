package access

import (
	"strings"
)

// Kind is the kind of a node.
type Kind string

// The kinds of node.
const (
	KindSystem       Kind = "system"
	KindOrganization Kind = "organization"
	KindFolder       Kind = "folder"
	KindProject      Kind = "project"
	KindStack        Kind = "stack"
	KindEnvironment  Kind = "environment"
)

// shape is where a kind of node can stand, and how far a binding on it can reach.
type shape struct {
	prefix  string
	parents []Kind
	reaches []Reach
}

var shapes = map[Kind]shape{
	KindSystem:       {"", nil, []Reach{Self, TopLevel, All, Tagged}},
	KindOrganization: {"org_", []Kind{KindSystem, KindOrganization}, []Reach{Self, SelfAndDescendants, Descendants, Tagged}},
	KindFolder:       {"fld_", []Kind{KindOrganization, KindFolder}, []Reach{Self}},
	KindProject:      {"prj_", []Kind{KindOrganization, KindFolder}, []Reach{Self}},
	KindStack:        {"stk_", []Kind{KindOrganization, KindFolder, KindProject}, []Reach{Self}},
	KindEnvironment:  {"env_", []Kind{KindOrganization, KindFolder, KindProject}, []Reach{Self}},
}

// Prefix begins the id of each node of the kind. It is empty for system and for what is no kind.
func (k Kind) Prefix() string { return shapes[k].prefix }

// WithArticle names the kind in a sentence.
func (k Kind) WithArticle() string {
	switch k {
	case KindSystem:
		return string(k)
	case KindOrganization, KindEnvironment:
		return "an " + string(k)
	}
	return "a " + string(k)
}

// Reaches lists the reaches that a binding on a node of the kind can have.
func (k Kind) Reaches() []Reach { return shapes[k].reaches }

// ParentKinds lists the kinds of node that can hold one of a kind.
func ParentKinds(kind Kind) []Kind { return shapes[kind].parents }

// KindOf returns the kind of node that an id names, or "" if the text is no node id.
func KindOf(id ID) Kind {
	if id == System {
		return KindSystem
	}
	for kind, shape := range shapes {
		if shape.prefix != "" && hasIDForm(string(id), shape.prefix) {
			return kind
		}
	}
	return ""
}

// SubjectKind is the kind of a subject.
type SubjectKind string

// The kinds of subject.
const (
	User           SubjectKind = "user"
	Group          SubjectKind = "group"
	ServiceAccount SubjectKind = "service_account"
)

var subjectPrefixes = map[SubjectKind]string{User: "usr_", Group: "grp_", ServiceAccount: "sa_"}

// Prefix begins the id of each subject of the kind.
func (k SubjectKind) Prefix() string { return subjectPrefixes[k] }

// Noun names the kind in a sentence.
func (k SubjectKind) Noun() string { return strings.ReplaceAll(string(k), "_", " ") }

// SubjectKindOf returns the kind of subject that an id names, or "" if the text is no subject id.
func SubjectKindOf(id ID) SubjectKind {
	if id == Operator {
		return ServiceAccount
	}
	for kind, prefix := range subjectPrefixes {
		if hasIDForm(string(id), prefix) {
			return kind
		}
	}
	return ""
}
