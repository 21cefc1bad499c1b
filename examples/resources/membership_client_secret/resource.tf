variable "ci_secret" {
  type      = string
  ephemeral = true
  sensitive = true
}

resource "membership_client_secret" "ci" {
  service_account_id = membership_service_account.ci.id
  secret_wo          = var.ci_secret
  secret_wo_version  = 1
}
