from reliadash.ui import shell

with shell.screen("distributions"):
    pass
