terraform import membership_organization_user.ada acme/ada@example.com
