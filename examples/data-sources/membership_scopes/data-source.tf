data "membership_scopes" "example" {}
