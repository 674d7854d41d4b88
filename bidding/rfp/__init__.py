"""The request for proposals (RFP): tranches bid at prices in a sealed window, and perhaps a supplemental one."""
