LOGIN_URL = "/me/sign-in/"
LOGOUT_REDIRECT_URL = "/"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
# Runs after Django's authentication middleware.
ACCOUNT_MIDDLEWARE: list[str] = []
