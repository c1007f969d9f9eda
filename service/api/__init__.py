"""The HTTP API: one blueprint per resource, over the store."""
