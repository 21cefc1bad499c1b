output "effective_scopes" {
  value = provider::membership::effective_scopes("Guest", "StackGuest")
}
