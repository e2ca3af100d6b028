"""The local stack's one error, where it can be imported without the extra `local`."""


class StackError(RuntimeError):
    """The stack cannot start or go on. The message says what to do."""
