"""A document as a file. Each renderer has `render(document) -> bytes`."""
