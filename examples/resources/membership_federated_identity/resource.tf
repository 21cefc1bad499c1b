resource "membership_federated_identity" "github" {
  service_account_id = membership_service_account.ci.id
  issuer             = "https://token.actions.githubusercontent.com"
  audience           = "https://membership.example.com"
  claims             = { sub = "repo:example/access:ref:refs/heads/main" }
}
