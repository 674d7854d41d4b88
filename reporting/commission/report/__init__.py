"""The manager's post-auction report, built from the record whenever it is asked for."""
