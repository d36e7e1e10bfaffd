"""The product's settings, on a scratch folder. DATABASE_URL selects PostgreSQL here too."""

import atexit
import os
import shutil
import tempfile

os.environ["LUFTREG_DATA_DIR"] = scratch = tempfile.mkdtemp(prefix="luftreg-test-")
atexit.register(shutil.rmtree, scratch, ignore_errors=True)

from luftreg.settings import *  # noqa: E402, F403
from luftreg.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that the live server's threads get connections and locks of their own.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
