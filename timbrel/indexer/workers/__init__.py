"""Jobs, and the processes and clusters that do them."""
