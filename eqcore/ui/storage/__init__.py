"""What the server keeps for its visitors: their own networks, and the links that they share."""
