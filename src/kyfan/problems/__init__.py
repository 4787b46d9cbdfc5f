"""Named test problems with known solutions."""
