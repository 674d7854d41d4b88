"""A program's own pages: its plan, earlier results, roster and next auction. Its models are in `auction`."""
