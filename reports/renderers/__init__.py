"""Each turns any document into a file of one format."""
