"""An uploaded table on its way in: read, previewed, and read again with other choices until its owner accepts it."""
