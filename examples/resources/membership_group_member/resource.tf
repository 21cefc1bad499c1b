resource "membership_group" "auditors" {
  organization_id = membership_organization.acme.id
  name            = "auditors"
}

resource "membership_group_member" "ada" {
  group_id = membership_group.auditors.id
  subject  = membership_organization_user.ada.email
}
