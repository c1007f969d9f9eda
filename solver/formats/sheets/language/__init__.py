"""What names, headers and units mean."""
