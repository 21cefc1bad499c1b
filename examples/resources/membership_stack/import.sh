terraform import membership_stack.prod acme/prod
