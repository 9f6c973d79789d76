from reliadash.ui import shell

with shell.screen("fit"):
    pass
