output "policy_scopes" {
  value = provider::membership::policy_scopes("StackGuest")
}
