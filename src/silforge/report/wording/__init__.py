"""What is said of a result, built once as data. The terminal, the documents and the workbench only lay it out."""
