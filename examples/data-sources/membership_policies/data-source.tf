data "membership_policies" "example" {
  organization_id = membership_organization.acme.id
}
