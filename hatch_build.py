"""Stops an installation that cannot succeed, with advice, before pip tries to compile anything."""

import sysconfig

from hatchling.metadata.plugin.interface import MetadataHookInterface

ADVICE = (
    "structrisk-xl cannot be installed in an ARM64 Python for Windows, because its formula engines "
    'are not built for one. From python.org, install the "Windows installer (64-bit)", not the '
    "ARM64 one: it runs well on this computer. Then install again with that Python, after deleting "
    "the folder .venv if there is one."
)


class SupportedPython(MetadataHookInterface):
    def update(self, metadata: dict[str, object]) -> None:
        if sysconfig.get_platform() == "win-arm64":
            raise SystemExit(ADVICE)
