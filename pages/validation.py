from reliadash.ui import shell

with shell.screen("validation"):
    pass
