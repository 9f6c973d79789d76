"""Why should I believe these numbers?"""

from reliadash.app import shell
from reliadash.app.drawing import draw
from reliadash.views.validation.screen import VALIDATION

with shell.screen("validation", sidebar=False):
    draw(VALIDATION)
