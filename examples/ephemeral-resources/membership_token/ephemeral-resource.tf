ephemeral "membership_token" "ci" {
  service_account_id = membership_service_account.ci.id
  ttl                = "15m"
}
