"""The demo: fictional companies, robot rivals, and auctions in every stage."""
