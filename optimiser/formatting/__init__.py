"""How a number, a table or a user's text is set out for a person. It knows nothing of designs."""
