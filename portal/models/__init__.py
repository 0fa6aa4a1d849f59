"""What the doors keep. Like passwords these keep real time, and no journal holds or rebuilds their secrets."""

from portal.models.bookmarks import Bookmark
from portal.models.connections import Connection
from portal.models.links import PasswordLink
from portal.models.second_factors import SecondFactor
from portal.models.sign_ins import SignIn
from portal.models.tokens import ApiToken

__all__ = ["ApiToken", "Bookmark", "Connection", "PasswordLink", "SecondFactor", "SignIn"]
