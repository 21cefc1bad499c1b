resource "membership_directory" "okta" {
  organization_id  = membership_organization.acme.id
  name             = "okta"
  policy           = "Guest"
  token_wo         = var.scim_token
  token_wo_version = 1
}

variable "scim_token" {
  type      = string
  ephemeral = true
}
