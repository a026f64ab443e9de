"""What the build makes of the chapters: pages to work in, notebooks to take away, and a PDF."""
