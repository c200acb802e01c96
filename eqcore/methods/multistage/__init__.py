"""The fast method at γ = 0 where people also choose their destination or their mode."""
