"""What the book finds: the paper's figures beside our stored results. Most of it needs pandas."""
