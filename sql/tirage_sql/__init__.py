"""The store's format: its migrations and views, and the hashes and blocks that they rest on."""


class MigrationError(Exception):
    """A migration's reason not to go on, with its remedy. It quotes no cell and no address."""
