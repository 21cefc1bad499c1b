terraform import membership_environment_member.ada acme/web/shop/lab/ada@example.com
