"""Publishers' tables of sections, read into a `Catalogue`."""
