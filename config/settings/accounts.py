from config.environment import env

LOGIN_URL = "/me/sign-in/"
LOGOUT_REDIRECT_URL = "/"
AUTHENTICATION_BACKENDS = ["members.accounts.backend.AccountBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]

# How many proxies of our own append to X-Forwarded-For. With none, the header is ignored.
TRUSTED_PROXIES = env.int("TRUSTED_PROXIES", default=0)
ATTEMPTS_PER_ADDRESS = env.int("ATTEMPTS_PER_ADDRESS", default=300)
ACCESS_CODE_DAYS = env.int("ACCESS_CODE_DAYS", default=30)

REQUIRE_SECOND_FACTOR = env.bool("REQUIRE_SECOND_FACTOR", default=False)
OTP_TOTP_ISSUER = "Summer Subsidies"
# django-otp's own delay doubles without end. `members.accounts.limits` counts these attempts.
OTP_TOTP_THROTTLE_FACTOR = OTP_STATIC_THROTTLE_FACTOR = 0
