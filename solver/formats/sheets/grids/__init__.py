"""Files to grids of cells."""
