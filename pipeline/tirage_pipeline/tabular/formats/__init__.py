"""One reader for each format of file. `opening` picks the one that a file calls for."""
