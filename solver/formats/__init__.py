"""Instance and result files."""
