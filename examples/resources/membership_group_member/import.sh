terraform import membership_group_member.ada grp_…/ada@example.com
