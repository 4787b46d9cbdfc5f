"""The exceptions that the package raises."""


class EmptySetError(ValueError):
    """The constraints admit no point."""


class EvaluationError(ValueError):
    """A user's function is undefined or not finite at a point."""


class NotApplicable(ValueError):
    """A method's theory does not cover the problem."""


class SubproblemError(RuntimeError):
    """A prox step or projection could not be computed."""


class Stalled(RuntimeError):
    """Raised by a method that can make no more progress; the driver turns it into a status."""


class Diverged(RuntimeError):
    """Raised by a method whose iterates run away; the driver turns it into a status."""
