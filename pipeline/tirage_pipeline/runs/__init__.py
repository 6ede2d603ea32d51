"""A year's runs: how each is planned, selected, published and described."""
