"""What builds a model. Indexing and search never import it."""
