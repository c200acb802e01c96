"""Questions asked of networks and their equilibria."""
