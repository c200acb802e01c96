"""The Share menu, which Explore and Draw both have."""
