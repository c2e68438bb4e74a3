"""From a table of text to the counts of its studies: one reader for each layout."""
