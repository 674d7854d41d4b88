"""Template tags for the RFP's pages."""
