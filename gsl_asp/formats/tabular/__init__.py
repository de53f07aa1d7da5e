"""Tables in files: CSV, spreadsheets and Parquet, and how any tables become a graph."""
