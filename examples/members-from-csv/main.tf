terraform {
  required_providers {
    membership = { source = "terraform.local/local/membership" }
  }
}

locals {
  # Spreadsheets often save a byte-order mark, which would become part of the first heading.
  rows = csvdecode(trimprefix(file("${path.module}/members.csv"), "\ufeff"))
}

resource "membership_organization" "acme" {
  name = "acme"
}

resource "membership_members" "acme" {
  node_id = membership_organization.acme.id
  members = { for row in local.rows : trimspace(row.email) => trimspace(row.policy) if trimspace(row.email) != "" }
}
