"""Independent calculations that the library's runs on this paper are checked against."""
