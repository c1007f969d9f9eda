"""What the store refuses to do. The messages are written for users."""


class NotFoundError(Exception):
    pass


class ConflictError(Exception):
    """Not possible in the present state."""


class KeyReusedError(Exception):
    """An idempotency key came again with another request."""


class QueueFullError(Exception):
    pass


class LeaseLostError(Exception):
    """The attempt no longer holds its run, and may write nothing."""
