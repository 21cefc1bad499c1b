guardrail "only_sre_writes_prod" {
  node  = "acme/prod"
  scope = "stack:Write"
  only  = ["*@sre.example.com"]
}

guardrail "separate_duties" {
  node           = "acme"
  never_together = ["deployment:Create", "iam.member.add"]
}
