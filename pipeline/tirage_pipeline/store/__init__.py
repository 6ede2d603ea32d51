"""Tables, queries and bulk paths. No rule of the census is here."""
