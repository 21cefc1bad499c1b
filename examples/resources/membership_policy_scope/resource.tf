resource "membership_policy" "billing" {
  organization_id = membership_organization.acme.id
  name            = "Billing"
}

resource "membership_policy_scope" "usage" {
  policy_id = membership_policy.billing.id
  scope     = "usage:Read"
}
