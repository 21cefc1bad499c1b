run "a_guest_reads" {
  assert {
    condition     = contains(data.membership_effective_permissions.bob.scopes, "stack:Read")
    error_message = "A stack guest must be able to read."
  }
}

run "the_check_catches_an_admin" {
  variables {
    policy = "StackAdmin"
  }

  expect_failures = [check.bob_cannot_write_prod]
}
