"""Private practice on the pure engine. It takes no lock, runs no job and writes nothing to the record."""
