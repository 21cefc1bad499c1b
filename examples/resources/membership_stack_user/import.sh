terraform import membership_stack_user.ada acme/prod/ada@example.com
