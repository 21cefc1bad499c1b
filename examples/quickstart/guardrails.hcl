guardrail "separate_duties" {
  node           = "acme"
  never_together = ["deployment:Create", "iam.member.add"]
}
