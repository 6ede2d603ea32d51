"""An office's proxy cannot reach this machine's loopback, and must not see what goes there."""

import os
from urllib.request import getproxies

_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def bypass_proxy_for_loopback() -> None:
    """For this process and those that it starts."""
    proxies = getproxies()
    bypassed = [host.strip() for host in proxies.pop("no", "").split(",") if host.strip()]
    if not proxies or bypassed == ["*"]:
        return
    # Python ignores the proxies of Windows and macOS once the environment speaks of any.
    for scheme, address in proxies.items():
        os.environ.setdefault(f"{scheme}_proxy", address)
    bypassed += [host for host in _LOOPBACK if host not in bypassed]
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = ",".join(bypassed)
