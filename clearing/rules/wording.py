"""Marks text for translation where Django may not be imported; the doors translate it on display."""


def gettext_noop(message: str) -> str:
    return message
