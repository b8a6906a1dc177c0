"""What all layers share: records, errors, paths and text."""
