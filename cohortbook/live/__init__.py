"""Python in the page: what runs in the reader's browser, and the scripts that drive it."""
