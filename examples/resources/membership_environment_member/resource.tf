resource "membership_environment_member" "ada" {
  environment_id = membership_environment.lab.id
  email          = membership_organization_user.ada.email
  policy         = "EnvironmentEditor"
}
