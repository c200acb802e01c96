"""eqcore's own file, which keeps a network with its model, edits and view."""
