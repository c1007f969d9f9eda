"""Tables to a document."""
