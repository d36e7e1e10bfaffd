"""Settings, read from the environment. docs/operations.md lists every variable."""

from pathlib import Path

import environ
from django.core.management.utils import get_random_secret_key

env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
INSTALLED = (PACKAGE_DIR / "templates").is_dir()
ASSET_DIR = PACKAGE_DIR if INSTALLED else PACKAGE_DIR.parent
DATA_DIR = Path(
    env.str("LUFTREG_DATA_DIR", "") or (Path.home() / ".local/share/luftreg" if INSTALLED else ASSET_DIR / "data")
).resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
if not (DATA_DIR / "secret-key").exists():
    (DATA_DIR / "secret-key").write_text(get_random_secret_key())
SECRET_KEY = (DATA_DIR / "secret-key").read_text()

DEBUG = env.bool("LUFTREG_DEBUG", False)
ALLOWED_HOSTS = env.list("LUFTREG_ALLOWED_HOSTS", default=["127.0.0.1", "localhost", "[::1]"])

LUFTREG_AGENCY_NAME = env.str("LUFTREG_AGENCY_NAME", "Transportstyrelsen")
LUFTREG_ERASURE_DAYS = env.int("LUFTREG_ERASURE_DAYS", 30)
LUFTREG_FOUR_EYES = env.bool("LUFTREG_FOUR_EYES", False)
LUFTREG_DEMO = (DATA_DIR / "DEMO").exists()

if env.str("DATABASE_URL", ""):
    DATABASES = {"default": env.db("DATABASE_URL")}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "luftreg.sqlite3"}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",  # the write lock: see audit/locking.py
        "timeout": 120,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.AutoField"

INSTALLED_APPS = [
    "luftreg",
    "exchange",
    "oversight",
    "registry",
    "audit",
    "addresses",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "bootstrap",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_countries",
    "django_filters",
    "django_htmx",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]

ROOT_URLCONF = "luftreg.urls"
WSGI_APPLICATION = "luftreg.wsgi.application"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "login"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = ["bootstrap5"]
CRISPY_TEMPLATE_PACK = "bootstrap5"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSET_DIR / "static"]
WHITENOISE_USE_FINDERS = True  # so that no collectstatic step is needed

LANGUAGE_CODE = "en"
LANGUAGES = [("sv", "Svenska"), ("en", "English")]
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
FORMAT_MODULE_PATH = "luftreg.formats"
TIME_ZONE = "Europe/Stockholm"
USE_TZ = True
