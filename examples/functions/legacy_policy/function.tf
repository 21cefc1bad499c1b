output "legacy_policy" {
  value = provider::membership::legacy_policy("stack", "ADMIN")
}
