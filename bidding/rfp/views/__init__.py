"""The RFP's pages: each role's main page, the three steps of a bid, and the manager's controls."""
