"""Yavari, Arkat and Emamian: sorting machines and parts into cells."""
