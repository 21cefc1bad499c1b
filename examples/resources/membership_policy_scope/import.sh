terraform import membership_policy_scope.usage 1001/usage:Read
