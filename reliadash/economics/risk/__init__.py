"""How sure the money is: doubt about the inputs and, apart from that, the chance of a good or a bad year."""
