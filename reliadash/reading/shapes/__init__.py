"""What kind of table a file holds: the declared shapes, and the evidence in a table's structure for each."""
