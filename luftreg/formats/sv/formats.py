from luftreg.formats.en.formats import *  # noqa: F403
