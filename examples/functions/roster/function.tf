output "roster" {
  # For a file: provider::membership::roster(filebase64("members.csv"))
  value = provider::membership::roster("Email;Policy\nada@example.com;Reader\n")
}
