"""The verifier for people: JavaScript modules written from the docs alone, and the one page that holds them."""
