"""First access and sign-in attempts."""
