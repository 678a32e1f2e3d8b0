"""The files in the output folder of a run, such as pairs.tsv and run.json."""
