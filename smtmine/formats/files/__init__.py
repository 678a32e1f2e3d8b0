"""Opening files, archives and streams, and the table, JSON and XML readers that others share."""
