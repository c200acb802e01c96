"""Explore as one HTML file, which holds its answers and needs no server."""
