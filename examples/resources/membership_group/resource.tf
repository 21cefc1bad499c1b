resource "membership_group" "sre" {
  organization_id = membership_organization.acme.id
  name            = "sre"
  members         = [membership_organization_user.ada.email, membership_service_account.ci.id]
}
