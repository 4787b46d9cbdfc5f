"""What the findings on the paper's runs have in common."""

from ...raw import Raw

MIN_FREQUENCY = 0.05
"""A printed result fits a random run if this fraction of our runs gives it: the usual 5% level."""


def unstopped(raw: Raw, group: str) -> str:
    """The reason not to judge a run that ended in another way than by the paper's rule."""
    return f"the stop did not fire ({group}.max_iter = {raw['settings'][group]['max_iter']})"
