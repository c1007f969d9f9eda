"""The model lowered for the algorithms, and results lifted back."""
