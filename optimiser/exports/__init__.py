"""One design as a file for cutting, printing or another program. `formats.export` is the way in."""
