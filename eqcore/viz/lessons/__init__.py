"""The lessons' figures, one file a lesson."""
