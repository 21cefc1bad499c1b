resource "membership_organization_user" "ada" {
  organization_id = membership_organization.acme.id
  email           = "ada@example.com"
  policy          = "OrganizationGuest"
}
