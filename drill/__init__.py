"""The fault drill: robots bid on the production stack while its parts are killed. It is not shipped."""
