"""The three-component splitting paper (3-CSA). The copy used has no title page."""
