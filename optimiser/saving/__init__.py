"""Writing all the files of a result or a chart, pictures included."""
