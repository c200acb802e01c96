"""The errors that eqcore raises on purpose."""


class InputError(ValueError):
    """Input that cannot be used. The message says where, what, and what to do."""
