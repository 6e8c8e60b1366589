"""A reader for each format. Each gives `Recording`s, and leaves the choice of channel and class to others."""
