package api

import "net/netip"

// IsLoopback reports whether a host is this machine, so that plain HTTP to it crosses no network.
func IsLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && address.IsLoopback()
}
