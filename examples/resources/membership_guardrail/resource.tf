resource "membership_guardrail" "example" {
  node_id = membership_stack.prod.id
  name    = "only_staff_writes_prod"
  scope   = "stack:Write"
  only    = ["*@example.com", membership_service_account.ci.id]
}

resource "membership_guardrail" "duties" {
  node_id        = membership_organization.acme.id
  name           = "separate_duties"
  never_together = ["deployment:Create", "iam.member.add"]
  enforce        = false
}
