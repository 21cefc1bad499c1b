terraform {
  required_providers {
    membership = { source = "terraform.local/local/membership" }
  }
}

resource "membership_organization" "acme" {
  name = "acme"
}

resource "membership_members" "acme" {
  node_id = membership_organization.acme.id
  members = provider::membership::roster(filebase64("${path.module}/members.csv"))
}
