data "membership_group" "example" {
  organization_id = membership_organization.acme.id
  name            = membership_group.sre.name
  depends_on      = [membership_group.sre]
}
