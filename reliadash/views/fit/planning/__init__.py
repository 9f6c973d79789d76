"""What lies ahead: the survivors' failures, warranty returns and test plans."""
