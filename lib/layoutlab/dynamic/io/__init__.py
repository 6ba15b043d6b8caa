"""Tables in; JSON records, tables and summaries out."""
