data "membership_members" "example" {
  node       = membership_organization.acme.id
  depends_on = [membership_organization_user.ada]
}
