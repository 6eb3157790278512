def rib(index):
    """A made-up valid one."""
    body = f"007780{index:016}"
    return f"{body}{97 - int(body + '00') % 97:02}"
