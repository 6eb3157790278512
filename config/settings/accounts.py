from config.environment import env

LOGIN_URL = "/me/sign-in/"
LOGOUT_REDIRECT_URL = "/"
AUTHENTICATION_BACKENDS = ["members.accounts.backend.AccountBackend"]
SESSION_ENGINE = "members.accounts.sessions"
# The first makes new hashes. One made by any other is replaced at its owner's next sign-in.
PASSWORD_HASHERS = [
    "members.accounts.hashing.Argon2idHasher",
    "django.contrib.auth.hashers.PBKDF2PasswordHasher",
    "django.contrib.auth.hashers.PBKDF2SHA1PasswordHasher",
    "django.contrib.auth.hashers.ScryptPasswordHasher",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
AUTH_PASSWORD_VALIDATORS.append({"NAME": "members.base.usernames.OwnNameValidator"})

# How many proxies of our own append to X-Forwarded-For. With none, the header is ignored.
TRUSTED_PROXIES = env.int("TRUSTED_PROXIES", default=0)
ATTEMPTS_PER_ADDRESS = env.int("ATTEMPTS_PER_ADDRESS", default=300, least=1)
ACCESS_CODE_DAYS = env.int("ACCESS_CODE_DAYS", default=30, least=1, most=3650)

REQUIRE_SECOND_FACTOR = env.bool("REQUIRE_SECOND_FACTOR", default=False)
OTP_TOTP_ISSUER = "Summer Subsidies"
# django-otp's own delay doubles without end. `members.accounts.limits` counts these attempts.
OTP_TOTP_THROTTLE_FACTOR = OTP_STATIC_THROTTLE_FACTOR = 0
