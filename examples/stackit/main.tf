terraform {
  required_providers {
    membership = { source = "terraform.local/local/membership" }
  }
}

resource "membership_product" "postgres" {
  name = "postgres-flex"
  scopes = {
    "postgres-flex.instance.get"    = "read"
    "postgres-flex.instance.create" = "write"
  }
  policies = {
    "postgres-flex.reader" = ["postgres-flex.instance.get"]
  }
}

resource "membership_organization" "acme" {
  name = "acme"
}

resource "membership_folder" "web" {
  parent_id = membership_organization.acme.id
  name      = "web"
}

resource "membership_project" "shop" {
  parent_id = membership_folder.web.id
  name      = "shop"
}

resource "membership_organization_user" "ada" {
  organization_id = membership_organization.acme.id
  email           = "ada@example.com"
}

resource "membership_group" "dbas" {
  organization_id = membership_organization.acme.id
  name            = "dbas"
}

resource "membership_group_member" "ada" {
  group_id = membership_group.dbas.id
  subject  = membership_organization_user.ada.email
}

resource "membership_binding" "dbas" {
  node_id    = membership_folder.web.id
  subject    = membership_group.dbas.id
  policy     = "postgres-flex.reader"
  depends_on = [membership_product.postgres]
}

data "membership_check" "inherited" {
  subject    = membership_organization_user.ada.email
  scope      = "postgres-flex.instance.get"
  node       = membership_project.shop.id
  depends_on = [membership_binding.dbas, membership_group_member.ada]

  lifecycle {
    postcondition {
      condition     = self.allowed
      error_message = self.reason
    }
  }
}
