"""What a file says of itself: tags and CUE sheets."""
