from reliadash.ui import shell

with shell.screen("trend"):
    pass
