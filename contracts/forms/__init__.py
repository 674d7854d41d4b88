"""The forms of contracts. Their field names are the arguments of the services."""
