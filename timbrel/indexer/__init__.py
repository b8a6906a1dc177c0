"""Which files need what: scanning, planning, running and watching."""
